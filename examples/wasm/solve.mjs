// @ts-check
// The caller's side of lib.rs.

/**
 * @param {BufferSource} bytes the module
 * @returns {Promise<(coefficients: (number | bigint | string)[], digits?: number) => string>} a function from coefficients, with the
 *     constant term first, to their proved disks as CSV. Each is taken exactly as it prints.
 */
export async function load(bytes) {
  const { instance } = await WebAssembly.instantiate(bytes);
  const { memory, resize, solve } = /** @type {any} */ (instance.exports);
  /** @param {number} length */
  const buffer = (length) => {
    // Resizing may replace the memory's buffer, so it comes first.
    const address = resize(length) >>> 0;
    return new Uint8Array(memory.buffer, address, length);
  };
  return (coefficients, digits = 12) => {
    const input = new TextEncoder().encode(coefficients.join(" "));
    buffer(input.length).set(input);
    const length = solve(digits);
    const text = new TextDecoder().decode(buffer(Math.abs(length)));
    if (length < 0) throw new Error(text);
    return text;
  };
}
