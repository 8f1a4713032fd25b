// What may go into a portal's query as it is. Any other filter is applied only after the download.

export function isPlainName(name: string): boolean {
  return /^[a-z_]\w*$/i.test(name);
}

export function isPlainNumber(text: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(text);
}
