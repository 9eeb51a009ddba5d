using MathNet.Numerics.RootFinding;

namespace CrWorkbench.Estimation;

/// <summary>The maximum of a profile log-likelihood of N, and the interval of all N within chi-square(1)/2 of it.</summary>
public sealed class ProfileLikelihood
{
    // The peak is found to this share of a standard error for the sake of its height, and to the finer one for its place.
    private const double PeakForHeight = 1e-4;
    private const double PeakForPlace = 1e-9;

    private readonly Func<double, ProfilePoint> profile;
    private readonly List<Known> known = [];
    private readonly double observed;

    // Positions are u = log(1 + f0). A population that is a million times the number seen counts as infinite.
    private readonly double horizon;
    private readonly double peak;
    private double curvature;
    private (double Near, double Far)? aroundPeak;

    /// <summary>Finds the maximum nearest to a guess.</summary>
    /// <param name="profile">The profile as a function of the number unseen, from 0 upwards.</param>
    /// <param name="observed">The number seen.</param>
    /// <param name="unseenGuess">Where to start, such as a conditional estimate; infinite when the likelihood is known to keep
    /// rising.</param>
    public ProfileLikelihood(Func<double, ProfilePoint> profile, double observed, double unseenGuess)
    {
        (this.profile, this.observed) = (profile, observed);
        horizon = HorizonOf(observed, unseenGuess);
        peak = double.IsPositiveInfinity(unseenGuess) ? horizon : FindPeak(Special.Log1p(Math.Max(unseenGuess, 0)));
        LogLik = At(peak).LogLik;
    }

    /// <summary>A profile whose maximum is known: where it is, its value, and the standard error there.</summary>
    internal ProfileLikelihood(Func<double, ProfilePoint> profile, double observed, double unseen, double logLik, double se)
    {
        (this.profile, this.observed, LogLik) = (profile, observed, logLik);
        (horizon, peak) = (HorizonOf(observed, unseen), Special.Log1p(unseen));
        curvature = Math.Pow((1 + unseen) / se, 2);
    }

    /// <summary>
    /// The number unseen at the maximum: exactly 0 at the boundary, and infinite when the likelihood keeps rising.
    /// </summary>
    public double Unseen => peak >= horizon
        ? double.PositiveInfinity
        : Special.Expm1(aroundPeak is var (near, far) ? Root(Slope, near, far, SlopeWithin(PeakForPlace)) : peak);

    /// <summary>The log-likelihood at the maximum.</summary>
    public double LogLik { get; }

    /// <summary>
    /// The <c>profile</c> interval for N. Its upper end is infinite when the likelihood never falls far enough.
    /// </summary>
    public Interval Interval(double level)
    {
        var z = Special.NormalCritical(level);
        return new Interval("profile", observed + Special.Expm1(FindEnd(z, -1)), observed + Special.Expm1(FindEnd(z, 1)));
    }

    /// <summary>The profile less its maximum, over a range a little wider than an interval from <see cref="Interval"/>.</summary>
    public Curve Curve(Interval interval)
    {
        const int Points = 29;
        var lower = Special.Log1p(Math.Max(0, interval.Lower - observed));
        var upper = double.IsFinite(interval.Upper) ? Special.Log1p(interval.Upper - observed) : Math.Min(peak, lower + 2) + 2;
        (lower, upper) = (Math.Max(0, lower - (0.15 * (upper - lower))), upper + (0.15 * (upper - lower)));
        var grid = Enumerable.Range(0, Points).Select(k => lower + ((upper - lower) * k / (Points - 1))).ToArray();
        return new Curve(
            CrWorkbench.Curve.Profile,
            "N",
            "log-likelihood, less its maximum",
            [.. grid.Select(u => observed + Special.Expm1(u))],
            [.. grid.Select(u => Drawn(u, grid[0], grid[^1]) - LogLik)]
        );
    }

    private static double HorizonOf(double observed, double unseen) =>
        Math.Log(Math.Max(1e6 * observed, double.IsFinite(unseen) ? 1e3 * unseen : 0));

    private ProfilePoint At(double u)
    {
        if (known.Find(each => each.U.Equals(u)) is not { } found)
        {
            known.Add(found = new Known(u, profile(Special.Expm1(u))));
        }

        return found.Point;
    }

    // Each point costs a search, and comes with its slope, so the curve is drawn as cubics through those that are known already.
    // Where a cubic is far from a parabola it may be far from the profile too, and a point is added.
    private double Drawn(double u, double lower, double upper)
    {
        const double MostTwist = 0.1, ShortestShare = 1.0 / 12;
        var (from, to) = (lower, upper);
        foreach (var (other, _) in known)
        {
            (from, to) = (other <= u ? Math.Max(from, other) : from, other >= u ? Math.Min(to, other) : to);
        }

        if (from == to)
        {
            return At(from).LogLik;
        }

        var rise = At(to).LogLik - At(from).LogLik;
        var (startBend, endBend) = ((Slope(from) * (to - from)) - rise, rise - (Slope(to) * (to - from)));
        if (Math.Abs(startBend - endBend) > MostTwist && to - from > ShortestShare * (upper - lower))
        {
            At((from + to) / 2);
            return Drawn(u, lower, upper);
        }

        var t = (u - from) / (to - from);
        return At(from).LogLik + (t * rise) + (t * (1 - t) * double.Lerp(startBend, endBend, t));
    }

    private double SlopeWithin(double standardErrors) => 1e-10 + (standardErrors * Math.Sqrt(curvature));

    private double Slope(double u) => At(u).Slope * Math.Exp(u);

    private double FindPeak(double guess)
    {
        var direction = Slope(guess) > 0 ? 1 : -1;
        var near = guess;

        // The number unseen is at least as uncertain as a count, so the first stride is under a standard error.
        for (var stride = Math.Min(0.1, 0.5 * Math.Exp(-guess / 2)); ; stride *= 2.5)
        {
            var far = Math.Clamp(near + (direction * stride), 0, horizon);
            if (direction * Slope(far) <= 0 && far != near)
            {
                (curvature, aroundPeak) = ((Slope(near) - Slope(far)) / (far - near), (near, far));
                return Root(Slope, near, far, SlopeWithin(PeakForHeight));
            }

            if (far == 0 || far == horizon)
            {
                return far;
            }

            near = far;
        }
    }

    // The root of the deviance is close to a straight line, so Newton's method suits it. Distances are from the peak, and the end
    // lies between inside and outside.
    private double FindEnd(double z, int direction)
    {
        var limit = direction > 0 ? horizon - peak : peak;
        var (inside, outside, distance) = (0.0, double.PositiveInfinity, Math.Min(limit, FirstStride(z)));
        for (var iteration = 0; iteration < 100 && inside < limit && outside - inside > 1e-12; iteration++)
        {
            var u =
                distance < limit ? peak + (direction * distance)
                : direction > 0 ? horizon
                : 0;
            var root = Math.Sqrt(Math.Max(0, 2 * (LogLik - At(u).LogLik)));
            var step = (root - z) * root / (direction * Slope(u));
            (inside, outside) = root >= z ? (inside, distance) : (distance, outside);
            var trusted =
                distance + step >= inside && distance + step <= Math.Min(outside, 4 * distance) && root > 0 && iteration < 30;
            if (trusted && Math.Abs(root - z) < 1e-4 * z)
            {
                return Math.Max(0, u + (direction * step));
            }

            distance = Math.Min(
                limit,
                trusted ? distance + step
                    : double.IsFinite(outside) ? (inside + outside) / 2
                    : 4 * distance
            );
        }

        return inside < limit ? peak + (direction * inside)
            : direction > 0 ? double.PositiveInfinity
            : 0;
    }

    // Where a parabola would end, but not so far that a search from the peak is lost.
    private double FirstStride(double z) => curvature > 0 ? Math.Min(1, z / Math.Sqrt(curvature)) : 0.25;

    // Brent's method stops on a small value and a short bracket together; the first alone is enough here, or else the second.
    private static double Root(Func<double, double> function, double a, double b, double accuracy)
    {
        var (best, smallest) = (a, Math.Abs(function(a)));
        Brent.TryFindRoot(
            u =>
            {
                var value = smallest < accuracy ? 0 : function(u);
                (best, smallest) = smallest >= accuracy && Math.Abs(value) < smallest ? (u, Math.Abs(value)) : (best, smallest);
                return double.IsFinite(value) ? value : 0;
            },
            Math.Min(a, b),
            Math.Max(a, b),
            1e-12,
            60,
            out _
        );
        return best;
    }

    private sealed record Known(double U, ProfilePoint Point);
}
