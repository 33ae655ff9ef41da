"""The SciPy implementation that sglab is timed against.

Needs SciPy, and hnswlib for --hnsw.
NETWORK is grid:SIDE, torus:SIDE, or a .graph, .mtx or SuiteSparse .mat file.
"""

import argparse
import json
import time

import likelihood
import network
import numpy as np
import paper
import refine


def measure(a: argparse.Namespace) -> dict:
    x, y = network.measure(network.read(a.network), a.m, a.noise, a.seed)
    np.savez(a.out, X=x, Y=y)
    return {"nodes": x.shape[0], "measurements": x.shape[1]}


def learn(a: argparse.Namespace) -> dict:
    data = np.load(a.data)
    x, y = data["X"], data["Y"]
    report: dict = {}
    start = time.time()
    if a.refine == "likelihood":
        g = likelihood.learn(x, "currents")
    elif a.refine in ("exact", "noisy"):
        g = refine.recover(x, y) if a.refine == "exact" else refine.denoise(x, y)
    else:
        near = (paper.approximate_neighbours if a.hnsw else paper.neighbours)(x, a.k)
        pool = paper.candidates(x, near)
        searched = time.time()
        g, history = paper.densify(pool, a.r, a.tol, a.beta)
        report = {"neighbours": searched - start, "loop": time.time() - searched, "iterations": len(history)}
        g = paper.scale(g, x, y)
        report["some_neighbours"] = {int(i): near[i].tolist() for i in np.arange(1000) * len(x) // 1000}
    report |= {"edges": len(g.w), "seconds": time.time() - start}
    network.write(a.out, g)
    return report


parser = argparse.ArgumentParser(description=__doc__)
commands = parser.add_subparsers(required=True)

p = commands.add_parser("measure", help="write X and Y of NETWORK to an .npz")
p.add_argument("network")
p.add_argument("out")
p.add_argument("-m", type=int, default=50)
p.add_argument("--noise", type=float, default=0)
p.add_argument("--seed", type=int, default=0)
p.set_defaults(run=measure)

p = commands.add_parser("learn", help="learn a network from an .npz and write it as .mtx")
p.add_argument("data")
p.add_argument("out")
p.add_argument("-k", type=int, default=5)
p.add_argument("-r", type=int, default=5)
p.add_argument("--tol", type=float, default=1e-12)
p.add_argument("--beta", type=float, default=1e-3)
p.add_argument("--hnsw", action="store_true", help="approximate neighbours, as the paper uses")
p.add_argument("--refine", choices=["none", "exact", "noisy", "likelihood"], default="none")
p.set_defaults(run=learn)

args = parser.parse_args()
print(json.dumps(args.run(args)))
