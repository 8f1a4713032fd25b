// Each limit of a case has a number. That of a corridor's rating is the corridor's position, and the rest follow.
import type { Network } from '../../grid/network.js';

export function voltageLimit({ corridors }: Network, bus: number): number {
  return corridors.length + bus;
}

/** That the bus's power is not cut off. */
export function cutOffLimit(network: Network, bus: number): number {
  return voltageLimit(network, network.buses.length) + bus;
}

export function balanceLimit(network: Network): number {
  return cutOffLimit(network, network.buses.length);
}

/** That the case has a solution. */
export function convergenceLimit(network: Network): number {
  return balanceLimit(network) + 1;
}

export function isRating(network: Network, limit: number): boolean {
  return limit < voltageLimit(network, 0);
}

/** Of a limit on a voltage, or on power cut off. */
export function busOfLimit(network: Network, limit: number): number {
  return (limit - voltageLimit(network, 0)) % network.buses.length;
}
