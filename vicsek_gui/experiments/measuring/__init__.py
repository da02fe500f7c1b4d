"""From runs to numbers with their errors. Nothing here knows of plans, tables or figures."""
