"""The code check: a verdict for each weld, by Miner's sum and by the codes' load models."""
