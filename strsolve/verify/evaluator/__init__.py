"""The independent check of models. It uses nothing of the rewriter or the procedures."""
