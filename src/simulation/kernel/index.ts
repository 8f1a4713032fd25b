export { advance, mismatch, refactor } from './equations';
export { solve, solveTransposed } from './lu';
export { placeBuses, placeFactors, placeLinks } from './memory';
export { flows, gather } from './results';
export { backwardKept, forwardKept, keepFactors, placeKept, rowTimesColumn, rowTimesWork } from './kept';
export { scatter, solveScattered, subtractColumn } from './kept';
export { addToVector, finishStep, timesVector } from './steps';
