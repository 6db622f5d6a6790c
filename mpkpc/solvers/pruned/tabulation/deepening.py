"""Scanning the core with its blocks tabulated, from ever longer lists.

Slack that crosses a steep fall in price loses much, so a block's net weight must hit a narrow window. A scan
would list every weight on the way there. Pairing two lists finds only the combinations that hit it.
"""

from mpkpc.model.instance import Integers
from mpkpc.solvers.pruned.exact import Amount
from mpkpc.solvers.pruned.scan.core import Core
from mpkpc.solvers.pruned.scan.epoch import Effort
from mpkpc.solvers.pruned.scan.scanning import COMPLETE, CUT_SHORT, Aim, scan
from mpkpc.solvers.pruned.scan.states import STATE_BYTES, UNLIMITED
from mpkpc.solvers.pruned.subproblem import NOTHING, Subproblem, falling_targets
from mpkpc.solvers.pruned.tabulation.blocks import Block, narrow_blocks
from mpkpc.solvers.pruned.tabulation.pairing import EMPTY
from mpkpc.solvers.pruned.tabulation.tabulated_core import TabulatedCore
from mpkpc.solvers.pruned.tabulation.windows import LONGEST_IN_LENGTHS, Window
from mpkpc.solvers.stopping import has_run_out

# Both lists, and the buffers of a merge, can overshoot.
_BYTES_PER_LENGTH = 12 * LONGEST_IN_LENGTHS * STATE_BYTES
_BYTES_PER_CELL = 4 * STATE_BYTES


class Tabulation:
    def __init__(self, problem: Subproblem) -> None:
        self._problem, self._length = problem, 0
        self._depths: dict[int, Amount] = {}
        """By a block's first period: the loss up to which to list its states next."""

    def deepen(self, length: int, meter: Integers) -> bool:
        """Tabulate once, from deeper lists than last time. False if no block suits, or memory is short."""
        problem = self._problem
        self._length = int(length * problem.tuning.table_length_share)
        if not problem.prepare_core(problem.lowest_target()):
            return False
        core, allowance = problem.core, problem.allowance(problem.lowest_target())
        blocks = narrow_blocks(core, allowance, problem.tuning)
        cut_short = self._cut_short(blocks)
        free_bytes = problem.free_bytes - self._length * _BYTES_PER_LENGTH
        free_bytes -= sum(block.most_in + block.most_out for block in cut_short) * _BYTES_PER_CELL
        if not blocks or free_bytes < 0:
            return False
        windows, covers_all = [], True
        for block, whole in zip(cut_short, blocks, strict=True):
            window, period = Window(core, block, problem.tuning), int(core.segments["period"][block.first])
            depth = self._depths.get(period) or window.first_depth()
            self._depths[period] = window.fill(depth, allowance, self._length, meter)
            if has_run_out(meter):
                return True
            if window.profits(is_optimistic=False).max() > EMPTY:
                windows.append(window)
                covers_all &= block == whole
        if windows:
            self._scan(windows, covers_all, free_bytes, meter)
        return True

    def _cut_short(self, blocks: list[Block]) -> list[Block]:
        """A block of few stages cannot come close to its cuts, so those keep far more slack."""
        tuning = self._problem.tuning
        half = int(self._length * tuning.cells_per_length / 2)
        wide = max(half, min(int(self._length * tuning.cells_per_length_of_few), tuning.most_cells_of_few))
        small = [block for block in blocks if block.stage_count <= tuning.few_block_stages]
        most = {cut: wide for block in small for cut in (block.first, block.end)}
        return [
            block._replace(
                most_in=min(block.most_in, most.get(block.first, half)),
                most_out=min(block.most_out, most.get(block.end, half)),
            )
            for block in blocks
        ]

    def _scan(self, windows: list[Window], covers_all: bool, free_bytes: int, meter: Integers) -> None:
        """Get a bound if the windows cover every net weight. Then seek a selection in the listed cells."""
        problem, is_exact = self._problem, all(window.is_exact for window in windows)
        base = problem.relaxation.base_profit
        for is_bounding in (True, False) if covers_all else (False,):
            tabulated = TabulatedCore(problem.core, windows, is_bounding)
            effort = Effort(longest=self._length) if is_bounding else self._narrowed(tabulated.core)
            gain, moves, bound = self._descend(tabulated, effort, free_bytes, meter)
            is_better = base + gain > problem.lower_bound and (is_exact or not is_bounding)
            if is_better and (made := tabulated.true_moves(moves, free_bytes, meter)) is not None:
                problem.offer_moves(made)
            if is_bounding:
                problem.tighten(base + bound)
            if problem.is_closed():
                return

    def _narrowed(self, core: Core) -> Effort:
        """Every state of the beam meets every cell of a table, so large tables get a short beam."""
        tuning = self._problem.tuning
        effort = self._problem.narrowed(64 * self._length, 2)
        affordable = self._length * tuning.table_pairs_per_length // len(core.weights)
        return Effort(effort.band, max(min(effort.beam, affordable), tuning.least_table_beam))

    def _descend(
        self, tabulated: TabulatedCore, effort: Effort, free_bytes: int, meter: Integers
    ) -> tuple[int, Integers, int]:
        """Its best gain, those moves, and a bound. A scan's time grows with the square of its allowance."""
        problem, tuning, best_moves = self._problem, self._problem.tuning, NOTHING
        offset, is_narrowed = problem.relaxation.base_profit + tabulated.base_gain, effort.beam < UNLIMITED
        best, bound = problem.lower_bound - offset, problem.upper_bound - offset

        def lowest_target() -> int:
            return best + problem.tolerated_gap + 1

        growth = tuning.beam_target_growth if is_narrowed else tuning.allowance_growth
        for target in falling_targets(bound, lowest_target, 0, growth):
            if bound < lowest_target():
                break
            aim = Aim(best, min(target, bound), bound, problem.tolerated_gap)
            gain, moves, bound, ending = scan(tabulated.core, aim, effort, tuning.scan, free_bytes, meter)
            best, best_moves = gain, moves if gain > best else best_moves
            if ending == CUT_SHORT or (ending != COMPLETE and not is_narrowed):
                break
        return best + tabulated.base_gain, best_moves, bound + tabulated.base_gain
