"""Every constant that was chosen by measurement. They affect only the speed, never a proven answer.

Work is counted in units of a few nanoseconds. A *length* is a number of states in a list. docs/pruned.md
defines the other words.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple


class ScanTuning(NamedTuple):
    """The part that compiled code reads, which is why it is a tuple."""

    forward_head_start: int = 8
    """States by which the forward list may be longer. Short scans then skip the cost of a second side."""
    most_unequal_pairing: int = 8
    """Lists are paired only within this ratio of lengths. Pairing finds incumbents, but reads both."""
    stages_per_patience: int = 512
    """After so many stages, a scan lets its lists grow by one more length, as giving up loses more."""
    epoch_bits: int = 32
    """Of decisions in an epoch, at most 32. Fewer look at the bound more often, and store more."""
    growth_per_epoch: float = 1.8
    """A sparse epoch ends once its list has grown so much, in case the other side would do better."""
    free_growth: int = 12
    """States that it may gain beyond that, which spares short lists many epochs."""
    cells_per_state: int = 20
    """A dense window may be this much longer than the list. A cell is faster, but many are empty."""
    cells_per_state_in_strips: int = 48
    """The same for a window in strips, which skips many of its cells."""
    cells_per_trimmed_cell: int = 5
    """What a cell costs that a move adds to the window's edge, and the bound then removes."""
    free_cells: int = 600
    """A window this small beats a list however few states it holds."""
    fewest_dense_turns: int = 4
    """Turns that must share the cost of laying out a window."""
    least_cells_in_strips: int = 2**15
    """A narrower window is not cut into strips, whose bookkeeping would cost more than it skips."""
    strip_bits: int = 8
    """A strip has 2 to this power cells. Shorter ones skip more, and vectorise worse."""


class Opening(NamedTuple):
    """For the first scans. Compiled code reads this part too."""

    few_items: int = 2000
    """Up to this many, the first scans are full ones. Among more, lists would grow before the end."""
    length: int = 1024
    """Where they give up. More closes more instances in one call, and wastes more on the hard ones."""
    core_size: int = 64
    """Moves per period in the first of them. A smaller core is quicker, and less often enough."""
    halvings: int = 5
    """Among many items, those moves lose at most the gap, halved so often. It trades in the same way."""
    doublings: int = 2
    """Of the allowance, from the first core to the second. More makes it larger, and more often the last."""
    band_in_moves: float = 2.0
    """A narrowed scan's band, in mean moves. A wider one finds more, and takes longer in proportion."""
    least_band: float = 32.0
    """A narrower band would save no time."""


@dataclass(frozen=True)
class Tuning:
    scan: ScanTuning = field(default_factory=ScanTuning)
    opening: Opening = field(default_factory=Opening)

    # The schedule of steps.
    skipped_steps: frozenset[str] = frozenset()
    """Names from `search.STEPS`, to measure what each is worth."""
    first_length: int = 2**14
    """A step's effort in its first turn. More closes middling instances at once, and delays other steps."""
    length_growth: int = 4
    """From one turn to the next. More repeats less work, and overshoots further."""
    least_work_per_length: int = 64
    """What a turn counts for at least, so that a step that needs more length does not race ahead."""
    least_idle_work: int = 50_000
    """The same for a step that does not apply yet. With less, it looks again sooner after a change."""
    work_per_length: int = 256
    """What a turn may spend, if its step has no list whose length would limit it."""
    scans_head_start_per_item: int = 100
    """Among many items, work that scans get first, because most other steps solve some relaxations."""
    costly_delay: int = 5_000_000
    """Work that the cheap steps get before a costly one starts, since they close most instances."""
    costly_delay_per_item: int = 2000
    """The same for each item, because a costly step solves some fifty relaxations."""
    progress_discount: int = 4
    """A turn that halves the gap counts for this much less, so a step that works gets more turns."""

    # The first scans.
    most_items_at_once: int = 500_000
    """For the opening kernel. Among more it saves little, and if it fails a second relaxation costs much."""
    first_allowances_in_gap: int = 16
    """The first target may lose one part in so many of the gap. More parts make a smaller first core."""
    items_per_extra_unit: int = 20_000
    """Up to this many items it may lose a unit more, as a second scan would cost more than that."""
    allowance_growth: int = 2
    """From one target to the next. More saves scans, and makes the last one needlessly wide."""
    most_core_waste: int = 5
    """A core is built again for an allowance this much smaller. That costs a pass, and shortens scans."""
    work_per_built_move: int = 20
    """What that pass costs. It is not made after a scan that cost less."""

    # Narrowed scans.
    least_beam: int = 128
    """A shorter beam would save no time."""
    most_beam_share: float = 1 / 16
    """Of the length. A beam is full at every stage, so it must be shorter than a full scan's lists."""
    stages_per_beam: int = 16
    """A beam times its stages is at most so many lengths, so that long cores cost no more."""
    unfilled_share: float = 0.01
    """With this much of a mean move unfilled, the band is widened, as the optimum may be far away."""
    unfilled_widening: int = 8
    """By this factor."""
    beam_target_growth: int = 24
    """Of the allowance between a beam's targets. Less makes more scans, each with a better aim."""

    # Counting.
    surrogate_length_share: float = 1 / 8
    """Of the length, for the scans that go with the best fee. They are several, and seldom decide."""

    # Branching.
    large_move: int = 8
    """A move is large from this many median ones. Less makes more branches, each of them easier."""
    branching_share: int = 2
    """Branching gets this many steps' share of the work, because each branch has steps of its own."""

    # Neighbourhoods.
    least_neighbourhood: int = 24
    """Free items. Fewer are quick to solve, but have too few combinations to fill a capacity."""

    # Guided beams.
    guided_states_per_length: int = 32
    """In the lists of all stages together. More gives tighter bounds, for time and memory."""
    least_refinement: float = 0.25
    """Coarse lists are refined again while that takes this share off the gap."""

    # Clusters.
    cluster_share: int = 256
    """It gets this many steps' share of the work: it seldom applies, and then it mostly wins."""
    most_clustered_items: int = 5000
    """Each listed state carries a bit for every item, so more would be slow."""
    most_clusters: int = 32
    """The diagram has a layer for each, and its paths multiply."""
    least_mean_cluster: int = 4
    """Items per cluster. With fewer, counting them saves nothing over a scan."""
    least_gap_in_spreads: int = 4
    """Between clusters. Closer ones make the counts say too little about the weight."""
    grain_in_spreads: int = 16
    """Paths this close in weight share a node. More makes a smaller diagram, with looser bounds."""
    price_shares: tuple[Fraction, ...] = tuple(1 - Fraction(lower, 10**5) for lower in (0, 1, 100, 10**5))
    """Of the linear price, to prune the diagram with. A lower one drops paths far under the capacity."""
    least_price_step: Fraction = Fraction(1, 2**16)
    """Where bisection on the price ends. A finer one leaves fewer states to list, for more prices."""
    cluster_target_growth: int = 3
    """Of the allowance from one diagram to the next. More builds fewer, and the last needlessly large."""
    cluster_work_per_length: int = 2**14
    """A turn that runs out starts again from nothing, so it gets more than `work_per_length`."""

    # Tabulation.
    tabulation_share: int = 2
    """It gets this many steps' share of the work, because where it applies no other step closes the gap."""
    steep_fall: float = 1000
    """A fall in price ends a block if it changes a mean move's worth so much. Less gives wider windows."""
    widest_window_in_moves: float = 1
    """A block with a wider window is left to the scan, which does no worse there."""
    fewest_block_stages: int = 10
    """So is a block with fewer stages."""
    table_length_share: float = 1 / 4
    """Of the length, for a block's lists. Tables from shorter ones are almost empty at first."""
    table_pairs_per_length: int = 1024
    """Of a state and a cell, in a narrowed scan of the tables. More finds better selections, later."""
    least_table_beam: int = 32
    """A shorter beam would find little."""
    cells_per_length: float = 1 / 4
    """A window is cut to this size, which loses its bound but keeps pairing quick."""
    few_block_stages: int = 44
    """A block with no more stages cannot come close to its cuts, so its window is cut less."""
    cells_per_length_of_few: float = 32
    """To this size."""
    most_cells_of_few: int = 2**20
    """And to no more than this, which the scan of the tables can still take."""
    least_first_depth: float = 1 / 64
    """The loss up to which a block's states are listed first. From less, deepening would take long."""
    depth_growth: float = 1.2
    """Lists grow steeply with the depth, so more would overshoot their length."""
    depth_growth_among_ties: float = 3
    """The same where the depth hardly limits them."""
    depth_retreat: float = 1.3
    """The depth falls by this factor when the lists overshoot."""
    most_retreats: int = 3
    """After so many, the lists stay unfinished: they give selections, but a weak bound."""


TUNING = Tuning()
