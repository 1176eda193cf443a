package io.burstcast.fitting.traffic.cycle;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the cycle of some past days, and tries it before it is believed: each of the latest days is forecast from those before it.
 *
 * <p>The daily profile is each quarter's median over the last two weeks. A weekday's profile is the median of that weekday's own
 * days and of the daily profile, which has one vote. So a holiday or an outage is outvoted. Errors are squared differences of
 * square roots, whose noise does not grow with the rate.
 */
final class CycleTrial {
    private static final int TRIAL_DAYS = 7;
    private static final int FEWEST_TRIAL_DAYS = 2;
    private static final int DAILY_DAYS = 14;

    /** A profile must cut its simpler rival's error to this share. Noise alone does not: CycleHistoryTest tries that. */
    private static final double PROOF = 0.85;

    /** The quarters on each side that a count is averaged with. Sparse traffic needs many, and a job on the hour none. */
    private static final int[] SMOOTHINGS = {0, 2, 6};

    private final List<Day> days;
    private final double[][] roots;
    private final double[][] smoothed;
    private final boolean[] busy;

    /** For each trial day, the error of the daily shape over that of no shape. */
    private final List<Double> shapeErrors = new ArrayList<>();

    private double error;

    /** For each trial day whose weekday had been seen before, the errors of the three profiles. */
    private final List<DayErrors> weekErrors = new ArrayList<>();

    private record DayErrors(double weekly, double daily, double flat) {}

    private CycleTrial(List<Day> days, int smoothing) {
        this.days = days;
        roots = days.stream().map(day -> roots(day, 0)).toArray(double[][]::new);
        smoothed = days.stream().map(day -> roots(day, smoothing)).toArray(double[][]::new);
        busy = new boolean[days.size()];
        for (int i = 0; i < busy.length; i++) {
            busy[i] = Arrays.stream(roots[i]).anyMatch(root -> root > 0);
        }
        for (int i = days.size() - 1, tried = 0; i > 0 && tried < TRIAL_DAYS; i--) {
            tried += tryOn(i) ? 1 : 0;
        }
    }

    static Cycle learn(List<Day> days, ZoneId zone) {
        if (days.size() <= FEWEST_TRIAL_DAYS) {
            return new Cycle(Cycle.Period.NONE, zone, new float[0], LevelDrift.of(days, day -> flat(1)));
        }
        CycleTrial best = Arrays.stream(SMOOTHINGS)
                .mapToObj(smoothing -> new CycleTrial(days, smoothing))
                .min(Comparator.comparingDouble(trial -> trial.error))
                .orElseThrow();
        return best.cycle(zone);
    }

    private Cycle cycle(ZoneId zone) {
        double[] shapes = shapeErrors.stream().mapToDouble(Double::doubleValue).toArray();
        boolean weekly = weeklyBeats(DayErrors::daily) && weeklyBeats(DayErrors::flat);
        boolean daily = shapes.length >= FEWEST_TRIAL_DAYS && median(shapes, shapes.length) < PROOF;
        if (!weekly && !daily) {
            return new Cycle(Cycle.Period.NONE, zone, new float[0], LevelDrift.of(days, day -> flat(1)));
        }
        double[] usual = daily(days.size());
        double gap = mean(usual);
        double[][] profiles = new double[weekly ? 7 : 1][];
        float[] counts = new float[profiles.length * Day.SLOTS];
        for (int weekday = 0; weekday < profiles.length; weekday++) {
            double[] profile = weekly ? weekly(days.size(), weekday, usual) : usual;
            profiles[weekday] = Arrays.stream(profile)
                    .map(root -> Math.pow(Double.isNaN(root) ? gap : root, 2))
                    .toArray();
            for (int slot = 0; slot < Day.SLOTS; slot++) {
                counts[weekday * Day.SLOTS + slot] = (float) profiles[weekday][slot];
            }
        }
        LevelDrift drift = LevelDrift.of(days, day -> profiles[Math.floorMod(day.epochDay, profiles.length)]);
        return new Cycle(weekly ? Cycle.Period.WEEK : Cycle.Period.DAY, zone, counts, drift);
    }

    /** The gain is set against the rival's error on a usual day, since a holiday adds much to both errors and proves nothing. */
    private boolean weeklyBeats(ToDoubleFunction<DayErrors> rival) {
        double gain = weekErrors.stream()
                .mapToDouble(day -> rival.applyAsDouble(day) - day.weekly)
                .sum();
        double[] errors = weekErrors.stream().mapToDouble(rival).toArray();
        return errors.length >= FEWEST_TRIAL_DAYS && gain > (1 - PROOF) * errors.length * median(errors, errors.length);
    }

    /** A day counts as a trial if at least half of it can be compared. */
    private boolean tryOn(int index) {
        double[] real = roots[index];
        double[] daily = daily(index);
        if (IntStream.range(0, Day.SLOTS)
                        .filter(slot -> !Double.isNaN(real[slot] + daily[slot]))
                        .count()
                < Day.SLOTS / 2) {
            return false;
        }
        double[] flat = Arrays.stream(daily).map(root -> 0 * root + 1).toArray();
        double noShape = distance(real, flat, bestScale(real, flat));
        double shape = distance(real, daily, bestScale(real, daily));
        error += shape;
        if (noShape > 0) {
            shapeErrors.add(shape / noShape);
        }
        long epochDay = days.get(index).epochDay;
        if (days.stream().anyMatch(day -> day.epochDay < epochDay && (epochDay - day.epochDay) % 7 == 0)) {
            double[] weekly = weekly(index, Math.floorMod(epochDay, 7), daily);
            weekErrors.add(new DayErrors(
                    distance(real, weekly, 1), distance(real, daily, 1), distance(real, flat, mean(daily))));
        }
        return true;
    }

    /** From the days before an index. A day without any arrival has no shape. */
    private double[] daily(int before) {
        List<double[]> votes = new ArrayList<>();
        for (int i = before - 1; i >= 0 && votes.size() < DAILY_DAYS; i--) {
            if (busy[i]) {
                votes.add(smoothed[i]);
            }
        }
        return medians(votes);
    }

    private double[] weekly(int before, int weekday, double[] daily) {
        List<double[]> votes = new ArrayList<>();
        votes.add(daily);
        for (int i = 0; i < before; i++) {
            if (Math.floorMod(days.get(i).epochDay, 7) == weekday) {
                votes.add(smoothed[i]);
            }
        }
        return medians(votes);
    }

    private static double[] medians(List<double[]> votes) {
        double[] medians = new double[Day.SLOTS];
        double[] known = new double[votes.size()];
        for (int slot = 0; slot < Day.SLOTS; slot++) {
            int size = 0;
            for (double[] vote : votes) {
                known[size] = vote[slot];
                size += Double.isNaN(vote[slot]) ? 0 : 1;
            }
            medians[slot] = median(known, size);
        }
        return medians;
    }

    private static double median(double[] values, int size) {
        Arrays.sort(values, 0, size);
        return size == 0 ? Double.NaN : (values[(size - 1) / 2] + values[size / 2]) / 2;
    }

    /** The roots of a day's counts, after a triangular average over their neighbours. */
    private static double[] roots(Day day, int reach) {
        double[] roots = new double[Day.SLOTS];
        for (int slot = 0; slot < Day.SLOTS; slot++) {
            double sum = 0;
            double weights = 0;
            for (int other = Math.max(0, slot - reach); other <= Math.min(Day.SLOTS - 1, slot + reach); other++) {
                double count = day.count(other);
                if (!Double.isNaN(count)) {
                    sum += (reach + 1 - Math.abs(other - slot)) * count;
                    weights += reach + 1 - Math.abs(other - slot);
                }
            }
            roots[slot] = Double.isNaN(day.count(slot)) ? Double.NaN : Math.sqrt(sum / weights);
        }
        return roots;
    }

    private static double bestScale(double[] real, double[] profile) {
        double products = 0;
        double squares = 0;
        for (int slot = 0; slot < Day.SLOTS; slot++) {
            if (!Double.isNaN(real[slot] + profile[slot])) {
                products += real[slot] * profile[slot];
                squares += profile[slot] * profile[slot];
            }
        }
        return squares > 0 ? products / squares : 0;
    }

    private static double distance(double[] real, double[] profile, double scale) {
        double sum = 0;
        for (int slot = 0; slot < Day.SLOTS; slot++) {
            double miss = real[slot] - scale * profile[slot];
            sum += Double.isNaN(miss) ? 0 : miss * miss;
        }
        return sum;
    }

    private static double mean(double[] profile) {
        return Arrays.stream(profile)
                .filter(root -> !Double.isNaN(root))
                .average()
                .orElse(0);
    }

    private static double[] flat(double value) {
        double[] flat = new double[Day.SLOTS];
        Arrays.fill(flat, value);
        return flat;
    }
}
