package io.burstcast.analytics.service;

import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.model.internal.Cancellation;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;

/**
 * The exposure to a service time with finitely many values, at a cost that grows only with the logarithm of the fastest
 * rate. Time is cut into cells. Within a cell, uniformisation turns all its values into one polynomial in P = I + K/rate.
 * The cells are then joined along the binary digits of their positions, by repeated squares of the exposure to one cell.
 */
final class DiscreteKernel implements ServiceKernel {
    private static final double EVENTS_PER_CELL = 3;
    private static final int TERMS = 32;
    private static final double MAX_WORK = 1e8;

    private final double rate;
    private final double[] cells;
    private final int digits;

    /** For each occupied cell, and last for one whole cell, the weights of 0, 1, … events since its start. */
    private final List<double[]> events = new ArrayList<>();

    DiscreteKernel(ServiceAtoms atoms, double rate, int size) {
        this.rate = rate;
        List<Double> occupied = new ArrayList<>();
        for (int i = 0; i < atoms.values.length; i++) {
            double position = atoms.values[i] * rate / EVENTS_PER_CELL;
            double cell = Math.floor(position);
            if (occupied.isEmpty() || cell > occupied.get(occupied.size() - 1)) {
                occupied.add(cell);
                events.add(new double[TERMS]);
            }
            addPoisson(events.get(events.size() - 1), atoms.weights[i], (position - cell) * EVENTS_PER_CELL);
        }
        events.add(new double[TERMS]);
        addPoisson(events.get(occupied.size()), 1, EVENTS_PER_CELL);
        cells = occupied.stream().mapToDouble(cell -> cell).toArray();
        digits = Math.max(0, Math.getExponent(cells[cells.length - 1]) + 1);
        SolverChecks.limit("service values x phases^3", Math.pow(size, 3) * cells.length, MAX_WORK);
    }

    private static void addPoisson(double[] sums, double weight, double mean) {
        double term = weight * Math.exp(-mean);
        for (int n = 0; n < sums.length && term > 1e-200; n++) {
            sums[n] += term;
            term *= mean / (n + 1);
        }
    }

    @Override
    public ServiceTimeIntegrals at(SimpleMatrix k, int order) {
        int size = k.getNumRows();
        DMatrixRMaj p = SimpleMatrix.identity(size).plus(1 / rate, k).getDDRM();
        double[][] powers = new double[TERMS][];
        DMatrixRMaj power = CommonOps_DDRM.identity(size);
        for (int n = 0; n < TERMS; n++) {
            powers[n] = power.data;
            power = CommonOps_DDRM.mult(power, p, null);
        }
        ServiceTimeIntegrals[] squares = new ServiceTimeIntegrals[digits];
        for (int digit = 0; digit < digits; digit++) {
            Cancellation.check();
            squares[digit] = digit == 0
                    ? within(cells.length, powers, size, order)
                    : squares[digit - 1].then(squares[digit - 1]);
            squares[digit].normalized();
        }
        ServiceTimeIntegrals[] parts = new ServiceTimeIntegrals[cells.length];
        double[] positions = cells.clone();
        int count = cells.length;
        for (int cell = 0; cell < count; cell++) {
            parts[cell] = within(cell, powers, size, order);
        }
        for (ServiceTimeIntegrals square : squares) {
            int joined = 0;
            for (int i = 0; i < count; i++) {
                double half = Math.floor(positions[i] / 2);
                ServiceTimeIntegrals part = positions[i] > 2 * half ? square.then(parts[i]) : parts[i];
                if (joined > 0 && positions[joined - 1] == half) {
                    parts[joined - 1].add(part);
                } else {
                    positions[joined] = half;
                    parts[joined++] = part;
                }
            }
            count = joined;
        }
        return parts[0].normalized();
    }

    private ServiceTimeIntegrals within(int cell, double[][] powers, int size, int order) {
        DMatrixRMaj[] matrices = new DMatrixRMaj[order + 1];
        double[] moments = new double[order];
        double[] weights = events.get(cell);
        for (int j = 0; j <= order; j++) {
            matrices[j] = new DMatrixRMaj(size, size);
            double[] sum = matrices[j].data;
            double total = 0;
            for (int n = 0; n < TERMS; n++) {
                double weight = weights[n];
                double[] power = powers[n];
                total += weight;
                if (weight > 1e-19 * total || n < 3) {
                    for (int i = 0; i < sum.length; i++) {
                        sum[i] += weight * power[i];
                    }
                }
            }
            if (j < order) {
                moments[j] = total;
                weights = ServiceKernel.tailSums(weights, rate);
            }
        }
        return new ServiceTimeIntegrals(matrices, moments);
    }
}
