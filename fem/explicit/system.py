"""A solid, with a shell inside it and a rock upon it, stepped together."""

from dataclasses import dataclass

from .absorbing import Dashpots
from .interface import Interface
from .projectile import Projectile
from .shell import Shell
from .solid import Solid


@dataclass
class System:
    """In each step of the solid, the shell takes as many of its own as fit."""

    solid: Solid
    shell: Shell | None = None
    interface: Interface | None = None
    rock: Projectile | None = None
    dashpots: Dashpots | None = None
    safety: float = 0.9  # The share of the stable step that is taken.
    most_substeps: int = 1000
    time: float = 0.0
    solid_steps: int = 0
    shell_steps: int = 0

    def restart(self) -> None:
        """Work out the forces afresh, after the state or the loads were set from outside."""
        self.solid.restart()
        if self.interface:
            self.interface.follow_solid()
        if self.shell:
            self.shell.restart()
        self._add_contact_forces(0.0)

    def step(self, longest: float = float("inf")) -> float:
        """Take the longest stable step, up to `longest`, and return it."""
        step, substeps = min(self.safety * self.solid.stable_step, longest), 1
        if self.shell and step > (short := self.safety * self.shell.stable_step):
            # The shell's step stays the same: one that wavers near its limit can pump energy into the fastest modes.
            substeps = min(int(step / short), self.most_substeps)
            step = substeps * short
        self.take(step, substeps)
        return step

    def take(self, step: float, substeps: int, retention: float = 1.0) -> None:
        if self.dashpots:
            self.dashpots.add_forces(step)
        self.solid.move(step, retention)
        if self.rock:
            self.rock.move(step)
        if self.interface:
            self.interface.follow_solid()
        if self.shell:
            self.shell.advance(step / substeps, substeps, retention ** (1 / substeps))
            self.shell_steps += substeps
        self.solid.add_forces(step)
        self._add_contact_forces(step)
        self.time += step
        self.solid_steps += 1

    def _add_contact_forces(self, step: float) -> None:
        if self.interface:
            self.interface.push_solid()
        if self.rock:
            self.rock.add_forces(step)

    def energies(self) -> dict[str, float]:
        """Where the energy is [J]. The sum stays constant in a sound solve.

        Each term is found on its own, from stresses, overlaps or velocities, and none as the remainder of the others.
        """
        solid, shell, rock = self.solid, self.shell, self.rock
        return {
            "rock": rock.energy() if rock else 0.0,
            "kinetic": solid.nodes.kinetic_energy() + (shell.kinetic_energy() if shell else 0.0),
            "internal": solid.work + (shell.work if shell else 0.0),
            "hourglass": solid.hourglass_work + (shell.hourglass_work if shell else 0.0),
            "contact": (rock.stored_energy + rock.friction_work if rock else 0.0)
            + (shell.interface_work if shell else 0.0),
            "radiated": self.dashpots.work if self.dashpots else 0.0,
            "potential": -solid.nodes.load_work() - (shell.nodes.load_work() if shell else 0.0),
        }
