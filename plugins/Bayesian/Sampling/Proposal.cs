namespace CrWorkbench.Bayesian;

/// <summary>
/// Where chains jump to: a mixture of approximations to the bulk of the posterior and to its <see cref="RemoteTail"/>.
/// </summary>
internal sealed record Proposal(Approximation Bulk, Approximation[] Tail)
{
    public double BulkShare => Tail.Length == 0 ? 1 : 2.0 / 3;

    /// <summary>Draws a point and returns its <see cref="LogDensity"/>.</summary>
    public double Draw(Random random, Span<double> point)
    {
        (Tail.Length == 0 || random.NextDouble() < BulkShare ? Bulk : Tail[random.Next(Tail.Length)]).Draw(random, point);
        return LogDensity(point);
    }

    /// <summary>The log density, less a constant.</summary>
    public double LogDensity(ReadOnlySpan<double> point)
    {
        var (bulk, tail) = (Bulk.LogDensity(point), 0.0);
        foreach (var part in Tail)
        {
            tail += Math.Exp(Math.Min(part.LogDensity(point) - bulk, 700)) / Tail.Length;
        }

        return Tail.Length == 0 ? bulk : bulk + Math.Log(double.Lerp(tail, 1, BulkShare));
    }
}
