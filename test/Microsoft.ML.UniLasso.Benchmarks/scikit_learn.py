"""Times LassoCV on two workers, at the λ values that glmnet.R wrote to the working directory.

Arguments: rows, columns, and the seconds after which to give up.
"""
import os
import sys
import threading
import time
import warnings

import numpy as np
from sklearn.linear_model import LassoCV
from sklearn.model_selection import PredefinedSplit
from sklearn.preprocessing import scale
from threadpoolctl import threadpool_info

# With Debian's reference BLAS, tall data takes it ten times as long, which would flatter us.
if not any(library["user_api"] == "blas" for library in threadpool_info()):
    sys.exit("NumPy has no optimised BLAS. Install libopenblas0.")

rows, columns, limit = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
x = np.fromfile("x").reshape(rows, columns)
y, folds, lambdas = np.fromfile("y"), np.fromfile("fold"), np.fromfile("lambda")
warnings.simplefilter("ignore")


def give_up():
    print("Infinity", flush=True)
    os._exit(0)


# Short fits are repeated, and the fastest counts.
timer = threading.Timer(limit, give_up)
timer.start()
times = []
while sum(times) < 2:
    start = time.perf_counter()
    LassoCV(alphas=lambdas, cv=PredefinedSplit(folds), n_jobs=2).fit(scale(x), y)
    times.append(time.perf_counter() - start)
    timer.cancel()
print(min(times))
