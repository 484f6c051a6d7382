// SPDX-License-Identifier: GPL-2.0
// The recording, the engine and a link's scenario all come compressed, and in base64.

/** @param {string} base64 */
function fromBase64(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; ++index) bytes[index] = letters.charCodeAt(index);
  return bytes;
}

/** @param {Blob} blob @param {"CompressionStream" | "DecompressionStream"} filter @param {string} format */
function filtered(blob, filter, format) {
  return /** @type {ReadableStream<Uint8Array>} */ (blob.stream().pipeThrough(new (Reflect.get(window, filter))(format)));
}

/** @param {string} base64 @param {"deflate" | "gzip"} format */
function inflated(base64, format) {
  return filtered(new Blob([fromBase64(base64)]), "DecompressionStream", format);
}
