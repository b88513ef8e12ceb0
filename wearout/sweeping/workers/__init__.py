"""Other processes that compute points: on this machine, or on a Dask cluster.

It imports the job and its points, and knows nothing of checkpoints or the final table.
"""
