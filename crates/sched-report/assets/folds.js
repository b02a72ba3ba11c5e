// @ts-check
// The time scale with closed hours folded away.

/**
 * The first index whose item passes `test`, in a list where all later ones pass too.
 * @type {<T>(items: T[], test: (item: T) => boolean) => number}
 */
function firstPassing(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Turns times into positions, which are times less what is folded away before them, and back. */
class Folds {
  /** @param {number[][]} folds each with its from and to, and the positions of these two */
  constructor(folds) {
    this.folds = folds;
  }

  /** @param {number} time */
  position(time) {
    return this.convert(time, 0, 2);
  }

  /** @param {number} position */
  time(position) {
    return this.convert(position, 2, 0);
  }

  /**
   * From the pair that starts at `given` in each fold to the one at `wanted`.
   * @param {number} value @param {number} given @param {number} wanted
   */
  convert(value, given, wanted) {
    const fold = this.folds[firstPassing(this.folds, (fold) => fold[given] > value) - 1];
    if (!fold) return value;
    if (value >= fold[given + 1]) return fold[wanted + 1] + value - fold[given + 1];
    return fold[wanted] + ((fold[wanted + 1] - fold[wanted]) * (value - fold[given])) / (fold[given + 1] - fold[given]);
  }

  /** The end of the fold that this time is inside, or null. @param {number} time */
  endOfFold(time) {
    const fold = this.folds[firstPassing(this.folds, (fold) => fold[1] > time)];
    return fold && fold[0] <= time ? fold[1] : null;
  }
}
