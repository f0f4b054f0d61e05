"""The independent check of models. It shares no code with the rewriter or the procedures."""
