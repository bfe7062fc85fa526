"""The student's handout: worksheets, a README, workflow files and a self-check that needs no optgrade."""
