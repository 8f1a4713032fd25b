export const T = (n: string, d: number): number => Number(process.env[n] ?? d);
