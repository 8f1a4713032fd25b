export { advance, mismatch, refactor } from './equations';
export { solve, solveTransposed } from './lu';
export { placeBuses, placeFactors, placeLinks } from './memory';
export { flows, gather } from './results';
