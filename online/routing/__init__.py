from .loop import dispatch, simulate
from .solve import solve
from .policies import *
from .solvers import *
