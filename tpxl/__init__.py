"""The transportation problem: published starting heuristics beside the proven optimum.

>>> import tpxl
>>> problem = tpxl.Problem([[4, 6], [5, 3]], supply=[30, 20], demand=[25, 25])
>>> tpxl.solve(problem, "VAM").total_cost
190.0
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

# Names load on first use, so that `tpxl --help` and a single heuristic pay only for what they need.
_HOMES = {
    "Problem": "model.problem",
    "Solution": "model.solution",
    "TpxlError": "model.errors",
    "InputError": "model.errors",
    "InfeasibleError": "model.errors",
    "LimitError": "model.errors",
    "methods": "heuristics.catalogue",
    "Method": "heuristics.method",
    "register_method": "heuristics.custom",
    "unregister_method": "heuristics.catalogue",
    "steps": "analysis.explain.steps",
    "tie_outcomes": "analysis.explain.ties",
    "solve": "analysis.solve",
    "modi": "analysis.solve",
    "modi_steps": "analysis.explain.modi_steps",
    "compare": "analysis.compare",
    "sensitivity": "analysis.planning.sensitivity",
    "what_if": "analysis.planning.what_if",
    "check_plan": "analysis.explain.check",
    "solve_lanes": "analysis.planning.lanes",
    "assign": "analysis.planning.assign",
    "read_problem": "reading",
    "examples": "analysis.examples",
    "random_problem": "analysis.generators",
    "study": "workbooks.study",
    "distances": "analysis.planning.distances",
    "crisp": "analysis.planning.uncertain.crisp",
    "risk": "analysis.planning.uncertain.risk",
    "Risk": "analysis.planning.uncertain.risk",
    "hedge": "analysis.planning.uncertain.hedge",
    "HedgedPlan": "analysis.planning.uncertain.hedge",
    "Sensitivity": "analysis.planning.sensitivity",
    "locate": "analysis.planning.locate",
    "LocationPlan": "analysis.planning.locate",
    "trucks": "analysis.planning.trucks",
    "TruckPlan": "analysis.planning.trucks",
    "problem_from_lanes": "analysis.planning.lanes",
    "LanePlan": "analysis.planning.lanes",
    "Assignment": "analysis.planning.assign",
    "Working": "analysis.explain.steps",
    "stepping_stone": "analysis.explain.modi_steps",
    "ModiWorking": "analysis.explain.modi_steps",
    "Iteration": "analysis.explain.modi_steps",
    "Move": "analysis.explain.modi_steps",
    "PlanCheck": "analysis.explain.check",
    "check_method": "analysis.explain.reach",
    "MethodCheck": "analysis.explain.reach",
    "hungarian": "analysis.explain.hungarian",
    "HungarianWorking": "analysis.explain.hungarian",
    "HungarianStep": "analysis.explain.hungarian",
    "exercises": "analysis.explain.exercises",
    "Step": "model.working",
    "Study": "workbooks.study.outcome",
    "FriedmanTest": "workbooks.study.significance",
    "WilcoxonTests": "workbooks.study.significance",
    "TieOutcomes": "analysis.explain.ties",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from tpxl.analysis.compare import compare as compare
    from tpxl.analysis.examples import examples as examples
    from tpxl.analysis.explain.check import PlanCheck as PlanCheck
    from tpxl.analysis.explain.check import check_plan as check_plan
    from tpxl.analysis.explain.exercises import exercises as exercises
    from tpxl.analysis.explain.hungarian import HungarianStep as HungarianStep
    from tpxl.analysis.explain.hungarian import HungarianWorking as HungarianWorking
    from tpxl.analysis.explain.hungarian import hungarian as hungarian
    from tpxl.analysis.explain.modi_steps import Iteration as Iteration
    from tpxl.analysis.explain.modi_steps import ModiWorking as ModiWorking
    from tpxl.analysis.explain.modi_steps import Move as Move
    from tpxl.analysis.explain.modi_steps import modi_steps as modi_steps
    from tpxl.analysis.explain.modi_steps import stepping_stone as stepping_stone
    from tpxl.analysis.explain.reach import MethodCheck as MethodCheck
    from tpxl.analysis.explain.reach import check_method as check_method
    from tpxl.analysis.explain.steps import Working as Working
    from tpxl.analysis.explain.steps import steps as steps
    from tpxl.analysis.explain.ties import TieOutcomes as TieOutcomes
    from tpxl.analysis.explain.ties import tie_outcomes as tie_outcomes
    from tpxl.analysis.generators import random_problem as random_problem
    from tpxl.analysis.planning.assign import Assignment as Assignment
    from tpxl.analysis.planning.assign import assign as assign
    from tpxl.analysis.planning.distances import distances as distances
    from tpxl.analysis.planning.lanes import LanePlan as LanePlan
    from tpxl.analysis.planning.lanes import problem_from_lanes as problem_from_lanes
    from tpxl.analysis.planning.lanes import solve_lanes as solve_lanes
    from tpxl.analysis.planning.locate import LocationPlan as LocationPlan
    from tpxl.analysis.planning.locate import locate as locate
    from tpxl.analysis.planning.sensitivity import Sensitivity as Sensitivity
    from tpxl.analysis.planning.sensitivity import sensitivity as sensitivity
    from tpxl.analysis.planning.trucks import TruckPlan as TruckPlan
    from tpxl.analysis.planning.trucks import trucks as trucks
    from tpxl.analysis.planning.uncertain.crisp import crisp as crisp
    from tpxl.analysis.planning.uncertain.hedge import HedgedPlan as HedgedPlan
    from tpxl.analysis.planning.uncertain.hedge import hedge as hedge
    from tpxl.analysis.planning.uncertain.risk import Risk as Risk
    from tpxl.analysis.planning.uncertain.risk import risk as risk
    from tpxl.analysis.planning.what_if import what_if as what_if
    from tpxl.analysis.solve import modi as modi
    from tpxl.analysis.solve import solve as solve
    from tpxl.heuristics.catalogue import methods as methods
    from tpxl.heuristics.catalogue import unregister_method as unregister_method
    from tpxl.heuristics.custom import register_method as register_method
    from tpxl.heuristics.method import Method as Method
    from tpxl.model.errors import InfeasibleError as InfeasibleError
    from tpxl.model.errors import InputError as InputError
    from tpxl.model.errors import LimitError as LimitError
    from tpxl.model.errors import TpxlError as TpxlError
    from tpxl.model.problem import Problem as Problem
    from tpxl.model.solution import Solution as Solution
    from tpxl.model.working import Step as Step
    from tpxl.reading import read_problem as read_problem
    from tpxl.workbooks.study import study as study
    from tpxl.workbooks.study.outcome import Study as Study
    from tpxl.workbooks.study.significance import FriedmanTest as FriedmanTest
    from tpxl.workbooks.study.significance import WilcoxonTests as WilcoxonTests
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tpxl' has no attribute {name!r}")
        return getattr(import_module(f"tpxl.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted([*globals(), *_HOMES])
