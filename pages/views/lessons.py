"""The lessons. A key is part of the lesson's link, so it never changes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lesson:
    """`text`, `task` and `formula_text` are Markdown, and `formula` is LaTeX."""

    title: str
    sample: str
    text: str
    task: str
    formula: str
    formula_text: str


LESSONS = {
    "distance": Lesson(
        "Only distance matters",
        "chain",
        "At every step a random disturbance enters at the input and moves one arrow onwards. "
        "A perfect sensor reveals each disturbance the moment it arrives. So the Kalman filter "
        "knows everything except the disturbances still on their way to the **nearest** sensor.",
        "Click nodes 5, 6 and 7 to add sensors: the error stays the same. Then click node 2.",
        r"\Sigma = \sigma_w^2 \sum_{m=0}^{\zeta} A^m b\,(A^m b)^\top",
        "Theorem 1. $A^m b$ is a disturbance after $m$ steps, and $\\zeta$ is the distance to the "
        "nearest sensor. This is the prior covariance; the posterior stops at $\\zeta - 1$.",
    ),
    "layers": Lesson(
        "The attacker peels layers",
        "grid",
        "If only the nearest sensor counts, removing a sensor is useless while another is just as "
        "near. So the attacker removes **all** sensors at distance 0, then all at distance 1, and "
        "so on, and stops at the first layer that the budget F cannot pay for in full.",
        "Raise the attack budget from 3, one at a time. Nothing happens at 4 or 5; at 6 a whole "
        "layer goes.",
        r"\zeta = \min\Big\{\, m : \sum_{j \in \mu,\; d_j \le m} f_j > F \Big\}",
        "Theorem 3. $\\mu$ is the set of sensors, $d_j$ is node $j$'s distance and $f_j$ is what "
        "its sensor costs to remove.",
    ),
    "knapsack": Lesson(
        "Resilience is a knapsack",
        "hub",
        "To keep a sensor within one step, you must buy sensors there that cost **more than F** to "
        "remove, and pay at most H. That is a knapsack: placement costs are its weights, attack "
        "costs its values. Each node shows both. A is the best bargain, yet B and C together win.",
        "Raise the attack budget to 10. Nothing within one step is enough now, and the defence "
        "falls back to the Fort.",
        r"z_m = \max\Big\{ \sum_{j \in \mu} f_j : \sum_{j \in \mu} h_j \le H,\; d_j \le m \Big\}",
        "Algorithm 1 solves this for $m = 0, 1, 2, \\dots$ and stops at the first $z_m > F$.",
    ),
    "np-hard": Lesson(
        "Why it is NP-hard",
        "subset-sum",
        "Do some of these numbers add up to a target K? Give each number a node that costs that "
        "much to place and to remove, and set H = K and F = K − 1. A sensor survives only if the "
        "placement costs **exactly K**. The b-nodes (1, 2, 4, …) can always make K, but they are "
        "farther away. So a fast way to place sensors would be a fast way to solve subset sum.",
        "Change the target to 16, which these numbers cannot make. Then type your own.",
        r"\exists\, S \subseteq U : \sum_{s \in S} \kappa(s) = K \iff \zeta \le |U| - 1",
        "Theorem 4. $U$ is the set of numbers, and $\\kappa(s)$ is the size of $s$.",
    ),
    "noise": Lesson(
        "What noise changes",
        "noisy-ring",
        "A noisy sensor no longer reveals a disturbance at once, so the actual error rises above "
        "the prediction, and further sensors **do** help. The paper's rule still buys just one. "
        "Its bound says how bad that can be: it grows in proportion to the noise.",
        "Choose exact search: it spends the whole budget and lowers the actual error. Then set the "
        "sensor noise to 0, and the three numbers agree.",
        r"\tilde\Sigma \preceq \Sigma + E, \quad E = (A - KC)\,E\,(A - KC)^\top + K V K^\top",
        "Lemma 3. $K$ is the gain of the noise-free filter, $C$ picks out the sensors, and $V$ is "
        "the covariance of their noise.",
    ),
    "nearest": Lesson(
        "When the nearest is not the best",
        "two-nodes",
        "Theorem 1 takes the starting state as known. Here Far doubles at every step, and a sensor "
        "on Near cannot tell its pull from the disturbance. Any doubt about the start therefore "
        "**never fades**: with no noise at all, the filter settles at 16, not at the predicted 1.",
        "Choose exact search. It moves the sensor one step away, and the actual error falls to 2.",
        r"A = \begin{bmatrix} 0 & 1 \\ 1 & 2 \end{bmatrix}, \quad "
        r"C (zI - A)^{-1} b = \frac{z - 2}{z^2 - 2z - 1}",
        "From the input to Near there is a zero at $z = 2$, outside the unit circle. The Riccati "
        "equation then has two solutions: Theorem 1 gives the smaller, and the filter finds "
        "the larger.",
    ),
    "cancelling": Lesson(
        "When paths cancel",
        "cancelling-paths",
        "Meet is two arrows from the input, by two routes whose weights are +0.5 and −0.5. They "
        "**cancel**, so Meet hears nothing until the long way round arrives, at step 4. The paper "
        "rules this out by its Assumption 2. Here, distance is the step at which a signal arrives.",
        "Lower the placement budget to 1, so that only Meet is affordable, and read its distance.",
        r"d_j = \min\{\, m : (A^m b)_j \ne 0 \,\}",
        "With this distance, Theorem 1 holds whether paths cancel or not.",
    ),
}
