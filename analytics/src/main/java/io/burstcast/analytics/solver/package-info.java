/**
 * One solver for each kind of queue. With n phases, a largest batch of b, c servers and the capacity K, they are:
 *
 * <ul>
 *   <li>MAP/M/c, by logarithmic reduction, up to c·n² = 1e7 and c·n³ = 2e9. The wait is phase-type.
 *   <li>BMAP/M/c, by a Newton-like iteration for G and transform inversion. Its limits are those with c·b for c, n ≤ 32 and
 *       b·n² ≤ 50,000.
 *   <li>BMAP/M/c/K, by elimination level by level, up to K·b·n² = 1e7, K·b·n³ = 2e9 and K = 100,000.
 *   <li>BMAP/G/1, as BMAP/M/c and with Ramaswami's recursion for the sizes, up to n = 128. n times the phases of a phase-type
 *       service may be 520.
 *   <li>BMAP/M/c with a timeout, whose virtual wait is a Markov-modulated fluid that is solved by doubling, to 1e-3. It takes
 *       n ≤ 128, and with batches it is exact up to n·(b + 1) = 64.
 * </ul>
 *
 * <p>Constant or measured service times put jumps in a distribution. A quantile on a jump is within 1e-3 of it, and one on a flat
 * stretch of the tail is the start of that stretch.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.analytics.solver;

import org.jspecify.annotations.NullMarked;
