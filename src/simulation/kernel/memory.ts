// The kernel is AssemblyScript, compiled to WebAssembly SIMD. ../kernel-memory.ts allocates and fills these arrays.
//
// A bus array holds one f64x2 a bus, in elimination order; a bus is named by its byte offset in such an array.
// A block is a 2×2 matrix as two f64x2 columns: (∂P, ∂Q) by the angle, then by the relative voltage magnitude.

/** The size of a bus array in bytes. */
export let busBytes: usize = 0;
/** Bus arrays. */
export let voltage: usize = 0; // real, imaginary
export let polar: usize = 0; // angle, magnitude
export let scheduled: usize = 0; // P, Q
export let free: usize = 0; // 1 where the angle, or the magnitude, is unknown; else 0
export let selfAdmittance: usize = 0; // G, B
export let power: usize = 0; // P, Q at the present voltages
export let vector: usize = 0; // the right-hand side, then the solution

/** One block a bus: the diagonal, and after factoring the inverse pivot. */
export let pivots: usize = 0;
/** Two blocks a pair: the entry below the diagonal, then its mirror above. */
export let blocks: usize = 0;
/** Two i32 a pair: its row and its column. */
export let pairs: usize = 0;
export let pairCount: usize = 0;
/** One i32 a bus: the number of pairs in its column. */
export let columnSizes: usize = 0;
/** One i32 an update: the address of the blocks that it changes. */
export let updates: usize = 0;

/** 48 bytes for each two buses with corridors: i32 row, column, address of blocks, unused; Y below; Y above. */
export let links: usize = 0;
export let linksEnd: usize = 0;

export function placeBuses(count: usize, first: usize): void {
  busBytes = count << 4;
  voltage = first;
  polar = voltage + busBytes;
  scheduled = polar + busBytes;
  free = scheduled + busBytes;
  selfAdmittance = free + busBytes;
  power = selfAdmittance + busBytes;
  vector = power + busBytes;
}

export function placeFactors(count: usize, pivotsAt: usize, pairsAt: usize, sizesAt: usize, updatesAt: usize): void {
  pairCount = count;
  pivots = pivotsAt;
  blocks = pivotsAt + (busBytes << 1);
  pairs = pairsAt;
  columnSizes = sizesAt;
  updates = updatesAt;
}

export function placeLinks(count: usize, first: usize): void {
  links = first;
  linksEnd = first + count * 48;
}
