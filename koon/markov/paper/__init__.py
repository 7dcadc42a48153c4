"""The paper's chain, whose regular shape lets it be solved far faster than a listed one."""
