"""Rewrite a formula so that the engine evaluates it as Excel would."""
