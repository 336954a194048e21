"""A shock tube of hot, dense nitrogen: a Lagrangian scheme whose compiled loop calls hotfluid."""

import numba
import numpy as np

import hotfluid as hf

nitrogen = hf.Fluid("N2")
eos = nitrogen.flow_function(per_mass=True)  # (kg/m³, J/kg) -> (Pa, K, m/s)


@numba.njit  # Not cache=True: `eos` lives only as long as this process.
def advance(x, rho, u, end):
    """Von Neumann and Richtmyer's scheme, between fixed walls. Positions and velocities are at the cells' edges."""
    mass, v = rho * np.diff(x), np.zeros_like(x)
    p, c, t = np.empty_like(rho), np.empty_like(rho), 0.0
    while t < end:
        for i in range(len(rho)):
            p[i], _, c[i] = eos(rho[i], u[i])
        squeeze = np.maximum(-np.diff(v), 0)
        stress = p + rho * squeeze * (2 * squeeze + 0.5 * c)
        dt = 0.3 * np.min(np.diff(x) / c)
        before = v.copy()
        v[1:-1] -= dt * np.diff(stress) / ((mass[1:] + mass[:-1]) / 2)
        u -= dt * stress * np.diff((v + before) / 2) / mass
        x += dt * v
        rho, t = mass / np.diff(x), t + dt
    return p, v


edges = np.linspace(0, 1, 401)
start = nitrogen.state(T=np.where(edges[1:] <= 0.5, 1000, 600), p=np.where(edges[1:] <= 0.5, 2e9, 2e8))
pressure, velocity = advance(edges, start.mass_density.copy(), start.u * start.rho / start.mass_density, 1e-4)

behind = slice(220, 260)  # Between the contact and the shock.
speed = velocity[behind].mean()
exact = hf.hugoniot(nitrogen, T0=600, p0=2e8, p=pressure[behind].mean())
print(f"Behind the shock: {exact.p / 1e9:.3f} GPa, {speed:.1f} m/s; the Hugoniot has {exact.particle_velocity:.1f} m/s")
