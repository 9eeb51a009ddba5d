namespace CrWorkbench.Estimation.Tests;

public class NewtonTests
{
    [Fact]
    public void ACurvedValley_IsFollowedToItsTop()
    {
        var maximum = Maximise(
            (x, y) =>
                (
                    -Math.Pow(1 - x, 2) - (100 * Math.Pow(y - (x * x), 2)),
                    [(2 * (1 - x)) + (400 * x * (y - (x * x))), -200 * (y - (x * x))],
                    [2 - (400 * y) + (1200 * x * x), -400 * x, -400 * x, 200]
                ),
            [-1.2, 1]
        );
        Assert.Equal(StopReason.Converged, maximum.Reason);
        Assert.All(maximum.Point, value => Verify.Close(1, value));
        Assert.Empty(maximum.FlatDirections);
    }

    [Fact]
    public void ASaddleAtTheStart_IsLeft()
    {
        var maximum = Maximise(
            (x, y) => ((x * x) - Math.Pow(x, 4) - (y * y), [(2 * x) - (4 * Math.Pow(x, 3)), -2 * y], [(12 * x * x) - 2, 0, 0, 2]),
            [0, 0]
        );
        Verify.Close(0.25, maximum.Value);
    }

    [Fact]
    public void ARidge_IsNamed_AndOnlyWhatCrossesItHasAVariance()
    {
        var maximum = Maximise((x, y) => (-Math.Pow(x + y, 2) / 2, [-(x + y), -(x + y)], [1, 1, 1, 1]), [2, 1]);
        Verify.Close(0, Assert.Single(maximum.FlatDirections).Sum());
        Verify.Close(1, maximum.Variance([1, 1]));
        Assert.True(double.IsNaN(maximum.Variance([1, 0])));
    }

    [Fact]
    public void AMaximumAtInfinity_ShowsAsAFlatDirection()
    {
        var maximum = Maximise((x, y) => (-Math.Exp(x) - (y * y), [-Math.Exp(x), -2 * y], [Math.Exp(x), 0, 0, 2]), [0, 1]);
        Assert.Equal(StopReason.Converged, maximum.Reason);
        Verify.Close(1, Math.Abs(Assert.Single(maximum.FlatDirections)[0]));
    }

    [Fact]
    public void AWrongGradient_IsNotCalledConverged() =>
        Assert.Equal(StopReason.Stalled, Maximise((x, y) => (-(x * x) - (y * y), [2 * x, 2 * y], [2, 0, 0, 2]), [1, 1]).Reason);

    [Fact]
    public void AStartOutOfBounds_IsReported() =>
        Assert.Equal(StopReason.NotFinite, Maximise((x, _) => (Math.Log(x), [0, 0], [1, 0, 0, 1]), [-1, 0]).Reason);

    [Fact] // A profile of -(f0 - 50)^2 / 200 has its limits at 50 +- 10 z.
    public void ProfileLikelihood_FindsPeakAndLimits()
    {
        var profile = new ProfileLikelihood(
            f0 => new ProfilePoint(-Math.Pow(f0 - 50, 2) / 200, (50 - f0) / 100),
            observed: 100,
            unseenGuess: 5
        );
        Verify.Close(50, profile.Unseen);
        Verify.Close(150 - 19.59964, profile.Interval(0.95).Lower);
        Verify.Close(150 + 19.59964, profile.Interval(0.95).Upper);
    }

    [Theory] // The exact profile of a Poisson mean, after few or many counts, bends far from a parabola.
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(400)]
    public void AProfilesCurve_LiesOnTheProfile(double count)
    {
        double LogLik(double f0) => (count * Math.Log(f0 + 0.01)) - f0;
        var profile = new ProfileLikelihood(f0 => new ProfilePoint(LogLik(f0), (count / (f0 + 0.01)) - 1), 10, count + 1);
        var curve = profile.Curve(profile.Interval(0.95));
        var drawn = curve.X.Zip(curve.Y).Where(point => point.First > 10.5);
        Assert.All(drawn, point => Assert.Equal(LogLik(point.First - 10) - profile.LogLik, point.Second, 0.02));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ASearchThatTrustsItsLastStep_ReachesTheSameMaximum(int seed)
    {
        var design = CaptureDesign.Build(Surveys.Random(seed), new ModelSpec("~ time + behaviour + x"));
        var exact = Newton.Maximise(new HistoriesLikelihood(design), design.Start());
        var trusting = Newton.Approach(new HistoriesLikelihood(design), design.Start(), default);
        Assert.Equal(exact.Value, trusting.Value, 1e-7);
        Assert.All(exact.Point.Zip(trusting.Point), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void Eigenvalues_AreFoundWhenAParameterHasRunToInfinity()
    {
        double[] information =
        [
            1.632815039328842, 2.2179674E-317, -0.907902385688972,
            2.2179674E-317, 8.873708889383796E-304, 1.2142E-319,
            -0.907902385688972, 1.2142E-319, 2.633718357818824,
        ];
        var (middle, gap) = ((information[0] + information[8]) / 2, (information[0] - information[8]) / 2);
        double[] expected = [0, middle - double.Hypot(gap, information[2]), middle + double.Hypot(gap, information[2])];
        Assert.All(expected.Zip(SymmetricEigen.Of(information, 3)), pair => Verify.Close(pair.First, pair.Second.Value, 1e-12));
    }

    [Fact] // By hand: C = exp(1.959964 * sqrt(log(1.25))).
    public void Lognormal_MatchesAHandCalculation() =>
        Verify.Close(100 + (20 * 2.524053), Intervals.Lognormal(100, 120, 10, 0.95).Upper, 1e-5);

    private static Maximum Maximise(Func<double, double, (double, double[], double[])> function, double[] start) =>
        Newton.Maximise(new Objective(function), start);

    private sealed class Objective(Func<double, double, (double Value, double[] Gradient, double[] Information)> function)
        : IObjective
    {
        public int Dimension => 2;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
        {
            var at = function(point[0], point[1]);
            at.Gradient.AsSpan(0, gradient.Length).CopyTo(gradient);
            at.Information.AsSpan(0, information.Length).CopyTo(information);
            return at.Value;
        }
    }
}
