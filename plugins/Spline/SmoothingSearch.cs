namespace CrWorkbench.Spline;

/// <summary>
/// The penalised fit of a design whose last columns are the bends of some smooths, and the choice of their lambdas.
/// </summary>
internal sealed class SmoothingSearch
{
    private const int MostRounds = 200;
    private const double Settled = 1e-6;
    private const double NearlySettled = 1e-3;
    private const double LeastLogLambda = -11.5;

    private readonly Dial[] dials;
    private readonly CancellationToken cancellation;

    // Whether the maximum is only a rough one, as it may be while the lambdas are still moving.
    private bool isRough;
    private SmoothSpectrum? spectrum;
    private ImmutableArray<double> pointOfSpectrum;

    /// <summary>Fits at the given lambdas; only roughly, unless they are final.</summary>
    public SmoothingSearch(
        CaptureDesign design,
        IReadOnlyList<(SmoothTerm Term, double Lambda)> smooths,
        bool areFinal,
        CancellationToken cancellation)
    {
        (Design, this.cancellation) = (design, cancellation);
        (Likelihood, Start) = (new PenalisedLikelihood(Design), Design.Start());
        var information = Likelihood.Unpenalised(Start).Information;
        var next = LinearColumns = Design.Matrix.Columns - smooths.Sum(smooth => smooth.Term.Bends.Length);
        dials = new Dial[smooths.Count];
        foreach (var (s, (term, lambda)) in smooths.Index())
        {
            // A penalty this far above the information leaves a straight line.
            var trace = Enumerable.Range(next, term.Bends.Length).Sum(j => Math.Abs(information[j * (Start.Length + 1)]));
            dials[s] = new Dial(
                term, next..(next += term.Bends.Length), Math.Log(1e6 * (double.IsFinite(trace) ? 1 + trace : 1)));
            Set(dials[s], Math.Log(lambda));
        }

        isRough = !areFinal;
        Maximum = Maximise(Start);
    }

    public CaptureDesign Design { get; }

    public PenalisedLikelihood Likelihood { get; }

    public double[] Start { get; }

    public Maximum Maximum { get; private set; }

    /// <summary>The Newton steps taken, over every lambda tried.</summary>
    public int Iterations { get; private set; }

    /// <summary>The number of columns without a penalty.</summary>
    public int LinearColumns { get; }

    /// <summary>The log-likelihood of the fit, without the penalty.</summary>
    public double LogLik => Likelihood.Unpenalised(Maximum.Point.AsSpan()).LogLik;

    /// <summary>Each smooth's lambda, and the effective df of its bends.</summary>
    public List<(SmoothTerm Term, double Lambda, double Edf)> Smooths() =>
        [.. dials.Select(dial =>
            (dial.Term, dial.Lambda, Maximum.Reason == StopReason.NotFinite ? 0 : Spectrum(dial).Edf(dial.Lambda)))];

    /// <summary>Chooses the lambdas by h-likelihood, apart from those whose df is fixed. False if they did not settle.</summary>
    public bool ByHLikelihood() => Settle(dials);

    /// <summary>
    /// Chooses them by generalised cross-validation, one at a time until none moves. Each starts from the straight line and stops
    /// at the lowest point of a scan that ends once the score is clearly rising again.
    /// </summary>
    public bool ByGcv()
    {
        var free = Array.FindAll(dials, dial => dial.Term.Df is null);
        Array.ForEach(free, dial => Set(dial, dial.Most));
        var score = Gcv();
        for (var round = 0; round < 20; round++)
        {
            var before = score;
            Array.ForEach(free, dial => score = MinimiseGcv(dial));
            if (free.Length < 2 || !(score < before - 1e-4))
            {
                return true;
            }
        }

        return false;
    }

    private double MinimiseGcv(Dial dial)
    {
        double Score(double logLambda)
        {
            Set(dial, logLambda);
            return Gcv();
        }

        // The scan takes whole values of log lambda, from where the bends have about a hundredth of a df.
        var (best, lowest, latest) = (dial.Most, Score(dial.Most), 0.0);
        for (var at = Math.Ceiling(dial.Most - 9); at >= LeastLogLambda && latest < lowest + 4; at--)
        {
            latest = Score(at);
            (best, lowest) = latest < lowest - 1e-7 ? (at, latest) : (best, lowest);
        }

        // Two parabolas, the second through closer points, place the minimum far more finely than the data can.
        foreach (var step in best < dial.Most ? [0.5, 0.1] : Array.Empty<double>())
        {
            var (below, above) = (Score(best - step), Score(best + step));
            var vertex = best + (step * Math.Clamp((below - above) / (2 * (below + above - (2 * lowest))), -2, 2));
            (best, lowest) = below + above > 2 * lowest && Score(vertex) is var there && there < lowest
                ? (vertex, there)
                : (best, lowest);
        }

        return Score(best);
    }

    // m log(GCV) less a constant, which changes on the scale of an AIC.
    private double Gcv()
    {
        Refit(roughly: false);
        Settle(Array.FindAll(dials, dial => dial.Term.Df is not null));
        var trials = (double)Design.Survey.Observed * Design.Survey.Occasions;
        var edf = LinearColumns + Smooths().Sum(smooth => smooth.Edf);
        return edf < trials && LogLik < -1e-6 && Maximum.Reason == StopReason.Converged
            ? trials * (Math.Log(-2 * LogLik / trials) - (2 * Special.Log1p(-edf / trials)))
            : double.PositiveInfinity;
    }

    // Alternates between solving for each lambda in the quadratic approximation and refitting the coefficients.
    private bool Settle(Dial[] moving)
    {
        var strides = Array.ConvertAll(moving, _ => new Stride());
        for (var round = 0; round < MostRounds && Maximum.Reason != StopReason.NotFinite; round++)
        {
            var largest = 0.0;
            for (var s = 0; s < moving.Length; s++)
            {
                var dial = moving[s];
                var target = dial.Term.Df is { } df
                    ? Spectrum(dial).Reach(df - 1, dial.LogLambda, LeastLogLambda, dial.Most)
                    : Spectrum(dial).Balance(dial.LogLambda, LeastLogLambda, dial.Most);
                var step = strides[s].Towards(target - dial.LogLambda);
                largest = Math.Max(largest, Math.Abs(step));
                Set(dial, dial.LogLambda + step);
            }

            var isSettled = largest < Settled && !isRough;
            Refit(roughly: largest > NearlySettled);
            if (isSettled)
            {
                return true;
            }
        }

        Refit(roughly: false);
        return false;
    }

    private void Refit(bool roughly)
    {
        isRough = roughly;
        var warm = Maximise(Maximum.Point.AsSpan());
        Maximum = warm.Reason == StopReason.Converged ? warm : Maximise(Start);
    }

    private Maximum Maximise(ReadOnlySpan<double> start)
    {
        var maximum = isRough
            ? Newton.Improve(Likelihood, start, cancellation)
            : Newton.Maximise(Likelihood, start, cancellation);
        Iterations += maximum.Record.Iterations;
        return maximum;
    }

    // A spectrum does not depend on its own lambda, so that of a lone smooth holds for as long as the coefficients do.
    private SmoothSpectrum Spectrum(Dial dial)
    {
        var point = Maximum.Point.AsSpan();
        if (dials.Length > 1 || spectrum is null || !point.SequenceEqual(pointOfSpectrum.AsSpan()))
        {
            (spectrum, pointOfSpectrum) = (new SmoothSpectrum(Likelihood, point, dial.Columns), Maximum.Point);
        }

        return spectrum;
    }

    private void Set(Dial dial, double logLambda)
    {
        dial.LogLambda = Math.Clamp(logLambda, LeastLogLambda, dial.Most);
        Likelihood.Penalties.AsSpan(dial.Columns).Fill(dial.Lambda);
    }

    // One smooth's place in the design, and its log lambda with the largest that it can be.
    private sealed record Dial(SmoothTerm Term, Range Columns, double Most)
    {
        public double LogLambda { get; set; }

        public double Lambda => Math.Exp(LogLambda);
    }

    // The secant method on the gap between a lambda and its target, with steps that shrink whenever the gap changes sign, so
    // that the iteration neither crawls nor cycles.
    private sealed class Stride
    {
        private double limit = 32;
        private double lastGap;
        private double lastStep;

        public double Towards(double gap)
        {
            limit /= gap * lastGap < 0 ? 2 : 1;
            var share = Math.Abs(gap) < 1 && lastStep / (lastGap - gap) is > 0 and var secant ? Math.Clamp(secant, 0.2, 3) : 1;
            (lastGap, lastStep) = (gap, Math.Clamp(share * gap, -Math.Min(limit, 3), limit));
            return lastStep;
        }
    }
}
