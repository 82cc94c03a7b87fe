"""The three problems for the predicted error of several inputs, as mixed-integer programs."""
