//! The tabu list: the arcs that moves have reversed (Dell'Amico and Trubian 1993), and the machines of operations
//! that have just changed theirs.

/// Arcs are hashed into this many slots. Few are tabu at a time, so a collision is rare; it only forbids a move.
const SLOT_BITS: u32 = 13;

pub(super) struct Memory {
    step: u32,
    arcs: Box<[u32; 1 << SLOT_BITS]>,
    modes: Vec<u32>,
}

#[inline(always)]
fn slot(first: u32, second: u32) -> usize {
    (first.wrapping_mul(0x9E37_79B1).wrapping_add(second.wrapping_mul(0x85EB_CA6B)) >> (32 - SLOT_BITS)) as usize
}

impl Memory {
    pub(super) fn new(modes: usize) -> Self {
        Self { step: 0, arcs: Box::new([0; 1 << SLOT_BITS]), modes: vec![0; modes] }
    }

    pub(super) fn clear(&mut self) {
        self.step = 0;
        self.arcs.fill(0);
        self.modes.fill(0);
    }

    pub(super) fn advance(&mut self) {
        self.step += 1;
        if self.step > u32::MAX / 2 {
            self.clear();
        }
    }

    /// Whether `first` may not be put before `second`.
    #[inline(always)]
    pub(super) fn forbids_arc(&self, first: u32, second: u32) -> bool {
        self.arcs[slot(first, second)] > self.step
    }

    #[inline(always)]
    pub(super) fn forbids_mode(&self, mode: usize) -> bool {
        self.modes[mode] > self.step
    }

    pub(super) fn forbid_arc(&mut self, first: u32, second: u32, tenure: u32) {
        self.arcs[slot(first, second)] = self.step + 1 + tenure;
    }

    pub(super) fn forbid_mode(&mut self, mode: usize, tenure: u32) {
        self.modes[mode] = self.step + 1 + tenure;
    }
}
