"""What a family of priors on the non-centrality λ must say of itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from bffref.formulas.notation import Functions, Number


@dataclass(frozen=True)
class Prior(ABC):
    """One member of a family, but for its scale τ², which ω sets anew for each study."""

    shape: Number

    name: ClassVar[str]  # as users give it in `prior`
    other_names: ClassVar[str] = ""  # that mean the same, with spaces between them
    module: ClassVar[str]  # the name of its module in `exact`, `fast` and `certified`
    shape_name: ClassVar[str]  # the keyword, option and column of its shape: "r" or "shape"
    shape_word: ClassVar[str]  # what a sentence calls its shape
    shape_may_be_zero: ClassVar[bool]

    @abstractmethod
    def log_density(self, fn: Functions, test: str, lam: Number, tau2: Number, k: Number) -> Number:
        """At λ ≠ 0. A one-sided prior is twice the two-sided one on its half-line."""

    @abstractmethod
    def mode_per_tau2(self, test: str, k: Number) -> Number:
        """The mode of λ, squared for z and t, over τ². Unless it is positive, ω gives no τ²."""

    @abstractmethod
    def rate(self, tau2: Number) -> Number:
        """The θ for which the density is θᶜ·exp(−θ·u(λ))·v(λ). It is τ² or its reciprocal."""

    @abstractmethod
    def rate_power(self) -> Number:
        """That c, for a z or t test."""

    @abstractmethod
    def penalty(self, fn: Functions, tau2: Number, k: Number) -> Number:
        """About how much of log BF₁₀ cancels where it is 0: the last term of the error scale S.

        k is 1 for z and t.
        """
