"""The answer key: how an exercise is declared, and how its cases are drawn and solved."""
