"""Running a plan of many jobs, so that whatever crashes, a rerun does only what is unfinished.

plan, kinds    a TOML file becomes checked jobs
supervisor     the only writer of a batch `folder`; hands jobs to a `local` or `cluster` pool
worker, calls  one attempt at one job, in a process that is watched and can be killed
status         what a folder holds, during the run and in the morning
"""
