"""A module for each rule, whose `run` opens the job's inputs, calls one stage and writes what it made."""
