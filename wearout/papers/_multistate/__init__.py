"""k working and l failure states, under the four bivariate policies. Each part of the paper has a file."""

from wearout.papers._multistate import _example, _periods, _policies_t, _policies_u
from wearout.papers._multistate._model import FIRST, MODELS, MU_IS_V
from wearout.papers._shared._readings import OPTIMUM_EXISTS
from wearout.validation import Paper

SELF_CHECK = [MODELS[MU_IS_V][0], FIRST[0]]

PAPER = Paper(
    "multistate",
    [
        *_periods.CLAIMS,
        *_policies_t.AT_T,
        *_policies_u.AT_U,
        *_policies_t.PAST_T,
        *_policies_u.BEFORE_U,
        *_example.CLAIMS,
    ],
    title="Bivariate Maintenance Models for Multistate Degenerative Systems Under Quasi Renewal Process",
    authors="U. Rizwan, Syed Tahir Hussainy and N. Nandakumar",
    left_out={
        "section 2": "Its formulas are not in the extracted text.",
        "the wording of A3 and A4": "They call α < 1 non-decreasing and β > 1 non-increasing. Every formula follows "
        "the parameters, not the words.",
        "stray symbols": "The plain a and b, which are never defined, are taken as 1/α and 1/β; U₁ and V₁ as U and V; "
        "and Gᵢ₋₁(u) outside an integral as Gᵢ₋₁(U). The garbled ranges of the two multinomial sums are taken as "
        "counts that add up to n − 1 and to n. One line in the proof of Lemma 4.3 lacks a G_N(U) that the next has.",
        "the transition probabilities, NBUE and the working age": "Definitions.",
        "the order of the states": "It restates a₁ ≤ a₂ ≤ … and b₁ ≥ b₂ ≥ …, and nothing rests on it.",
        "the cost ratios before the four theorems": "They price each cycle W term by term, and end in the theorems, "
        "which are tested.",
        "an optimum exists": OPTIMUM_EXISTS + "does hold here, since α < 1.",
        "figures 1 and 2": "They plot the tables, and are not in the extracted text.",
    },
)
