; Execution starts here, at address 64.
_start:
