package io.burstcast.analytics.distribution;

import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.ServiceTime;
import org.apache.commons.math3.complex.Complex;

/** A tabulated wait followed by an independent service. The tables are convolved, as their kinks make inversion slow. */
public final class ConvolvedDelay extends DelayLaw {
    private final TabulatedDelay wait;
    private final ServiceLaw service;
    private final TabulatedDelay serviceTable;

    public ConvolvedDelay(TabulatedDelay wait, ServiceTime service) {
        this.wait = wait;
        this.service = new ServiceLaw(service);
        this.serviceTable = TabulatedDelay.of(service);
    }

    @Override
    public double probability() {
        return 1 - (1 - wait.probability()) * service.shareOfZero();
    }

    @Override
    double coefficient(int order) {
        return InvertedDelay.coefficientOfSum(wait, service, order);
    }

    @Override
    double positiveTail(double seconds) {
        return wait.tailOfSum(serviceTable, seconds);
    }

    @Override
    double invertTail(double share) {
        double low = Math.max(wait.exceededWith(share), serviceTable.exceededWith(share));
        double high = wait.exceededWith(share / 2) + serviceTable.exceededWith(share / 2);
        double level = justAbove(share, 1e-9);
        return positiveTail(low) <= level ? low : crossing(t -> positiveTail(t) - level, low, high, 1e-6);
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        return InvertedDelay.complementOfSum(wait, service, line);
    }
}
