//! When a machine can work.

use std::sync::Arc;

use crate::Time;

#[derive(Clone, Copy, Debug)]
struct Window {
    from: Time,
    to: Time,
    /// Working time from 0 up to `from`.
    worked: Time,
    /// The next window with a longer open stretch after it, and the last earlier one with a longer stretch before it.
    roomier: [u32; 2],
}

fn room_after(windows: &[Window], index: usize) -> Time {
    windows.get(index + 1).map_or(Time::MAX, |next| next.from - windows[index].to)
}

fn room_before(windows: &[Window], index: usize) -> Time {
    index.checked_sub(1).map_or(Time::MAX, |earlier| room_after(windows, earlier))
}

/// A machine's downtime. Work of length 0 never meets it.
#[derive(Clone, Debug, Default)]
pub struct Calendar {
    windows: Arc<[Window]>,
    /// For each multiple of 2 to the power of `shift`, the windows that have ended by then. It spares a bisection.
    ended: Arc<[u32]>,
    shift: u32,
}

impl Calendar {
    /// A calendar of these `[from, to]` windows, which may be unsorted, empty or overlapping.
    pub fn new(mut downtime: Vec<[Time; 2]>) -> Self {
        downtime.sort_unstable();
        let mut windows: Vec<Window> = Vec::with_capacity(downtime.len());
        for [from, to] in downtime.into_iter().filter(|[from, to]| from < to) {
            match windows.last_mut() {
                Some(last) if from <= last.to => last.to = last.to.max(to),
                last => {
                    let worked = last.map_or(from, |last| last.worked + from - last.to);
                    windows.push(Window { from, to, worked, roomier: [0; 2] });
                }
            }
        }
        for index in (0..windows.len()).rev() {
            let mut next = index + 1;
            while next < windows.len() && room_after(&windows, next) <= room_after(&windows, index) {
                next = windows[next].roomier[0] as usize;
            }
            windows[index].roomier[0] = next as u32;
        }
        for index in 1..windows.len() {
            let mut earlier = index - 1;
            while room_before(&windows, earlier) <= room_before(&windows, index) {
                earlier = windows[earlier].roomier[1] as usize;
            }
            windows[index].roomier[1] = earlier as u32;
        }
        let last_end = windows.last().map_or(0, |last| last.to.max(0));
        let shift = (last_end / (2 * windows.len() as Time + 1) + 1).ilog2() + 1;
        let ended = (0..=(last_end >> shift) + 1)
            .map(|bucket| windows.partition_point(|window| window.to <= bucket << shift) as u32)
            .collect();
        Self { windows: windows.into(), ended, shift }
    }

    /// How many windows have ended by `time`.
    #[inline]
    fn ended_by(&self, time: Time) -> usize {
        let has_ended = |window: &Window| window.to <= time;
        match self.ended.get((time >> self.shift) as usize..).and_then(<[u32]>::first_chunk) {
            Some(&[low, high]) if high - low <= 1 => {
                low as usize + usize::from(low < high && has_ended(&self.windows[low as usize]))
            }
            Some(&[low, high]) => low as usize + self.windows[low as usize..high as usize].partition_point(has_ended),
            None => self.windows.partition_point(has_ended),
        }
    }

    /// The downtime, sorted and disjoint.
    pub fn windows(&self) -> impl DoubleEndedIterator<Item = [Time; 2]> + ExactSizeIterator {
        self.windows.iter().map(|window| [window.from, window.to])
    }

    /// The downtime that ends after `time`.
    pub fn windows_from(&self, time: Time) -> impl Iterator<Item = [Time; 2]> {
        let ahead = &self.windows[self.ended_by(time)..];
        ahead.iter().map(|window| [window.from, window.to])
    }

    /// Whether the machine always works.
    pub fn is_empty(&self) -> bool {
        self.windows.is_empty()
    }

    /// The start of the first downtime that ends after `time`. Work from `time` that ends by then meets none.
    #[inline]
    pub fn next_stop(&self, time: Time) -> Time {
        self.windows.get(self.ended_by(time)).map_or(Time::MAX, |next| next.from)
    }

    /// The stretches between `from` and `to` in which it is open.
    pub fn open_stretches(&self, from: Time, to: Time) -> impl Iterator<Item = [Time; 2]> {
        let stops = self.windows_from(from).take_while(move |window| window[0] < to);
        let stretches =
            stops.chain([[to; 2]]).scan(from, |open, [stop, resume]| Some([std::mem::replace(open, resume), stop]));
        stretches.filter(|[from, to]| from < to)
    }

    /// The working time from 0 to `time`.
    #[inline]
    pub fn worked(&self, time: Time) -> Time {
        match (self.windows.get(self.ended_by(time)), self.windows.last()) {
            (Some(next), _) => next.worked - (next.from - time).max(0),
            (None, Some(last)) => last.worked + time - last.to,
            (None, None) => time,
        }
    }

    /// The earliest `[start, end]` of work of this length from `ready` on, which may pause for downtime or not.
    #[inline]
    pub fn earliest(&self, ready: Time, length: Time, pauses: bool) -> [Time; 2] {
        let mut index = self.ended_by(ready);
        let Some(first) = self.windows.get(index).filter(|first| length > 0 && ready + length > first.from) else {
            return [ready, ready + length];
        };
        if pauses {
            let worked = first.worked - (first.from - ready).max(0) + length;
            let later = &self.windows[index + 1..];
            let is_met = |window: &Window| window.worked < worked;
            let last = &self.windows
                [index + if later.first().is_some_and(is_met) { later.partition_point(is_met) } else { 0 }];
            return [if ready < first.from { ready } else { first.to }, last.to + worked - last.worked];
        }
        while room_after(&self.windows, index) < length {
            index = self.windows[index].roomier[0] as usize;
        }
        [self.windows[index].to, self.windows[index].to + length]
    }

    /// The most work that fits between `from` and `to`, in one piece unless it may pause.
    pub fn room(&self, from: Time, to: Time, pauses: bool) -> Time {
        if to <= from || pauses {
            return (self.worked(to) - self.worked(from)).max(0);
        }
        let mut index = self.ended_by(from);
        let mut room = (self.windows.get(index).map_or(to, |first| first.from.min(to)) - from).max(0);
        while let Some(window) = self.windows.get(index).filter(|window| window.to < to) {
            room = room.max(room_after(&self.windows, index).min(to - window.to));
            index = window.roomier[0] as usize;
        }
        room
    }

    /// The latest time from which work of this length can end by `due`. It may be negative.
    #[inline]
    pub fn latest_start(&self, due: Time, length: Time, pauses: bool) -> Time {
        let passed = self.windows.partition_point(|window| window.from < due);
        let Some(mut index) = passed.checked_sub(1).filter(|&last| length > 0 && due - length < self.windows[last].to)
        else {
            return due - length;
        };
        if pauses {
            let worked = self.windows[index].worked + (due - self.windows[index].to).max(0) - length;
            let next = &self.windows[self.windows[..index].partition_point(|window| window.worked <= worked)];
            return next.from - (next.worked - worked);
        }
        while room_before(&self.windows, index) < length {
            index = self.windows[index].roomier[1] as usize;
        }
        self.windows[index].from - length
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::toolkit::Random;

    #[test]
    fn lookups_agree_with_walking_the_clock() {
        let mut random = Random::new(1, 0);
        for _ in 0..300 {
            let mut window = || [random.between(0, 40); 2].map(|from| from + random.between(0, 5));
            let downtime: Vec<[Time; 2]> = (0..12).map(|_| window()).collect();
            let is_open = |tick: Time| !downtime.iter().any(|&[from, to]| (from..to).contains(&tick));
            let calendar = Calendar::new(downtime.clone());
            for (ready, length, pauses) in (0..50).flat_map(|t| (1..9).flat_map(move |l| [(t, l, false), (t, l, true)]))
            {
                let fits = |start: &Time| (*start..start + if pauses { 1 } else { length }).all(is_open);
                let start = (ready..).find(fits).unwrap();
                let end = (start..).filter(|&tick| is_open(tick)).nth(length as usize - 1).unwrap() + 1;
                assert_eq!(calendar.earliest(ready, length, pauses), [start, end]);
                assert_eq!(calendar.worked(ready), (0..ready).filter(|&tick| is_open(tick)).count() as Time);
                assert!(calendar.room(ready, end, pauses) >= length && calendar.room(ready, end - 1, pauses) < length);
                let stretches = calendar.open_stretches(ready, end).flat_map(|[from, to]| from..to);
                assert!(stretches.eq((ready..end).filter(|&tick| is_open(tick))));
                let latest = calendar.latest_start(ready, length, pauses);
                assert!(calendar.earliest(latest, length, pauses)[1] <= ready);
                assert!(calendar.earliest(latest + 1, length, pauses)[1] > ready);
            }
        }
    }
}
