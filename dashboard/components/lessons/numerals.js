// Numbers as a person would write them.

const inScript = (number, figures) =>
  [...String(number)].map((sign) => figures["0123456789-".indexOf(sign)]).join("");
export const subscript = (number) => inScript(number, "₀₁₂₃₄₅₆₇₈₉₋");
const superscript = (number) => inScript(number, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻");
export const powerOfTen = (exponent) => (exponent ? `10${superscript(exponent)}` : "1");
export const countOf = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// With a true minus sign, and never "−0.00".
export function withDecimals(value, decimals) {
  const figures = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(figures) ? `−${figures}` : figures;
}

// To so many significant digits, with a power of ten only where plain figures would be long.
export function withDigits(value, digits = 3) {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (exponent >= -4 && exponent < 6) return String(Number(value.toPrecision(digits))).replace("-", "−");
  return (mantissa === 1 ? "" : `${mantissa}·`.replace("-", "−")) + powerOfTen(exponent);
}
