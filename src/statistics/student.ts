/** P(|T| < √degrees · tan(angle)), by the finite series 26.7.3 and 26.7.4 of Abramowitz and Stegun. */
function centralProbability(angle: number, degrees: number): number {
  const cosine = Math.cos(angle);
  const odd = degrees % 2 === 1;
  let term = odd ? cosine : 1;
  let sum = 0;
  for (let power = odd ? 1 : 0; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  const series = Math.sin(angle) * sum;
  return odd ? ((angle + series) * 2) / Math.PI : series;
}

/** The t for which Student's distribution, with whole degrees of freedom, has 95% of its mass in ±t. */
export function studentT95(degrees: number): number {
  let low = 0;
  let high = Math.PI / 2;
  while (high - low > 1e-14) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, degrees) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}
