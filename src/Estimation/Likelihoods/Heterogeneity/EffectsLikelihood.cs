namespace CrWorkbench.Estimation;

/// <summary>The term of a likelihood for a stratum's unseen animals, given its position and its hazard, -log q.</summary>
internal delegate UnseenTerm UnseenTermOf(int stratum, double hazard);

/// <summary>
/// The likelihood of capture histories when each animal adds an unobserved effect to its logits. P(history) and the chance of
/// being caught are integrated separately, then divided. <see cref="EffectsPoint"/> gives the order of the parameters. Unless
/// there is only one node, the design must not be pooled by covariates alone. An instance belongs to one thread.
/// </summary>
internal sealed class EffectsLikelihood : ICompleteLikelihood, ISparseObjective, IStratifiedHazards
{
    private readonly EffectsPoint at;
    private readonly EffectGrid grid;
    private readonly StratumIntegral integral;
    private readonly StratumMoments moments;
    private readonly double[] hazards;
    private readonly Lazy<Sparsity?> sparsity;
    private ClassHazards? table;

    // Derivatives with the mean logit as a last parameter, for effects that take it.
    private double[] wideGradient = [];
    private double[] wideInformation = [];

    public EffectsLikelihood(CaptureDesign design, Effects effects)
        : this(design, effects, design.Strata, design.Matrix.Columns) { }

    /// <summary>The likelihood of only some of a design's strata, whose columns may have been numbered anew.</summary>
    public EffectsLikelihood(CaptureDesign design, Effects effects, Stratum[] strata, int columns)
    {
        (Design, Effects, Strata) = (design, effects, strata);
        at = new EffectsPoint(design, Strata, effects, columns);
        grid = new EffectGrid(effects);
        integral = new StratumIntegral(grid);
        moments = new StratumMoments(grid, integral);
        hazards = new double[Strata.Length];
        sparsity = new(() => Dimension > Sparsity.SmallSize ? Sparsity.OfTerms(Dimension, Reach) : null);
    }

    public CaptureDesign Design { get; }

    public Effects Effects { get; }

    public Stratum[] Strata { get; }

    public int Dimension => at.Dimension;

    public AnimalClasses Classes => Design.Classes;

    /// <summary>The mean logit, for effects that take it.</summary>
    public MeanLogit? Mean => at.Mean;

    public int[][] Reach => field ??= [.. Enumerable.Range(0, Strata.Length).Select(at.Reach)];

    public Sparsity? Sparsity => sparsity.Value;

    /// <summary>A stratum's hazard at the last point.</summary>
    public double HazardOf(int stratum) => hazards[stratum];

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        EvaluateTilted(point, 0, gradient, information);

    public double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information) =>
        Evaluate(point, (stratum, hazard) => Truncation(Strata[stratum].Seen, hazard - tilt), gradient, information);

    public double EvaluateWithUnseen(
        ReadOnlySpan<double> point, ReadOnlySpan<double> unseen, Span<double> gradient, Span<double> information)
    {
        var missed = new double[Strata.Length];
        for (var s = 0; s < missed.Length; s++)
        {
            foreach (var animalClass in Strata[s].Classes)
            {
                missed[s] += Classes.Frequencies[animalClass] * unseen[animalClass];
            }
        }

        return Evaluate(point, (s, hazard) => new UnseenTerm(-missed[s] * hazard, missed[s], 0), gradient, information);
    }

    /// <summary>The sum of log P(history) over the animals seen, and of a term for each stratum's unseen ones.</summary>
    public double Evaluate(ReadOnlySpan<double> point, UnseenTermOf unseen, Span<double> gradient, Span<double> information)
    {
        if (Mean is null || gradient.IsEmpty)
        {
            var packing = Symmetric.PackingOf(this, information);
            var sum = Sum(point, unseen, gradient, information, packing);
            Vectors.Mirror(information, information.IsEmpty || packing is not null ? 0 : Dimension);
            return sum;
        }

        var (size, square) = (Dimension + 1, information.IsEmpty ? 0 : (Dimension + 1) * (Dimension + 1));
        Buffers.Reserve(size, ref wideGradient);
        Buffers.Reserve(square, ref wideInformation);
        var value = Sum(point, unseen, wideGradient.AsSpan(0, size), wideInformation.AsSpan(0, square), null);
        Mean.Fold(wideGradient, wideInformation, gradient, information);
        return value;
    }

    /// <summary>The value, with each class's log P(history | caught) and hazard unless their spans are empty.</summary>
    public double EvaluateClasses(ReadOnlySpan<double> point, Span<double> logLikelihoods, Span<double> hazards)
    {
        var value = at.MoveTo(point) ? 0 : double.NaN;
        for (var s = 0; s < Strata.Length; s++)
        {
            if (double.IsNaN(value) || !Integrate(s, withHistories: true, withDerivatives: false))
            {
                logLikelihoods.Fill(double.NaN);
                hazards.Fill(double.NaN);
                return double.NaN;
            }

            var logCaught = Math.Log(integral.Caught);
            value += LogHistories(s) - (Strata[s].Seen * logCaught);
            if (!logLikelihoods.IsEmpty)
            {
                WriteClasses(s, logCaught, logLikelihoods);
            }
        }

        SpreadHazards(hazards);
        return value;
    }

    public int[] StrataOfClasses()
    {
        var strata = new int[Classes.Count];
        for (var s = 0; s < Strata.Length; s++)
        {
            Array.ForEach(Strata[s].Classes, animalClass => strata[animalClass] = s);
        }

        return strata;
    }

    public bool FindHazards(ReadOnlySpan<double> point, Span<double> hazards, double[][]? slopes)
    {
        var inBounds = at.MoveTo(point);
        for (var s = 0; s < Strata.Length && inBounds; s++)
        {
            inBounds = Integrate(s, withHistories: false, slopes is not null);
            if (inBounds && slopes is not null)
            {
                at.WriteSlopes(s, moments.HazardGradient(Strata[s]), slopes[s]);
            }
        }

        SpreadHazards(hazards);
        return inBounds;
    }

    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients)
    {
        table ??= ClassHazards.Of(this);
        if (!table.Find(point, !gradients.IsEmpty))
        {
            hazards.Fill(double.NaN);
            gradients.Fill(double.NaN);
            return;
        }

        table.Values.CopyTo(hazards);
        gradients.Clear();
        for (var i = 0; i < Classes.Count && !gradients.IsEmpty; i++)
        {
            table.AddGradient(i, 1, gradients.Slice(i * Dimension, Dimension));
        }
    }

    /// <summary>The shifts of the logit at a point, and for each class of the design their shares of its population.</summary>
    public (double[] Shifts, double[][] Shares) Support(ReadOnlySpan<double> point)
    {
        at.MoveTo(point);
        var sharesOfClass = new double[Classes.Count][];
        double[] shares = [];
        for (var s = 0; s < Strata.Length; s++)
        {
            if (s == 0 || at.InputsVary)
            {
                grid.Set(at.Inputs(s), at.Range, withDerivatives: false);
                shares = grid.Shares[..grid.Count].ToArray();
            }

            Array.ForEach(Strata[s].Classes, animalClass => sharesOfClass[animalClass] = shares);
        }

        return (grid.Shifts[..grid.Count].ToArray(), sharesOfClass);
    }

    // Conditioning on being caught adds -log(1 - q) for each animal seen.
    private static UnseenTerm Truncation(double seen, double hazard)
    {
        var odds = 1 / Special.Expm1(hazard);
        return new UnseenTerm(seen * Special.Log1p(odds), seen * odds, seen * odds * (1 + odds));
    }

    private bool Integrate(int stratum, bool withHistories, bool withDerivatives)
    {
        var keepsGrid = stratum > 0 && !at.InputsVary;
        var inBounds = (keepsGrid || grid.Set(at.Inputs(stratum), at.Range, withDerivatives))
            && integral.Integrate(Strata[stratum], at.Logits(stratum), withHistories);
        hazards[stratum] = integral.Hazard;
        return inBounds;
    }

    // Of a whole information, only the lower triangle is written.
    private double Sum(
        ReadOnlySpan<double> point, UnseenTermOf unseen, Span<double> gradient, Span<double> information, Sparsity? packing)
    {
        gradient.Clear();
        information.Clear();
        var value = at.MoveTo(point) ? 0 : double.NaN;
        for (var s = 0; s < Strata.Length; s++)
        {
            if (double.IsNaN(value) || !Integrate(s, withHistories: true, !gradient.IsEmpty))
            {
                return double.NaN;
            }

            var term = unseen(s, hazards[s]);
            value += LogHistories(s) + term.Value;
            if (!gradient.IsEmpty)
            {
                moments.Gather(Strata[s], term, !information.IsEmpty);
                moments.AddTo(at.Parameters(s), gradient, information, packing);
            }
        }

        return value;
    }

    private double LogHistories(int stratum)
    {
        var (value, position) = (0.0, 0);
        var logits = at.Logits(stratum);
        for (var cell = 0; cell < logits.Length; cell++)
        {
            value += Strata[stratum].Cells[cell].Captures * logits[cell];
        }

        foreach (var animalClass in Strata[stratum].Classes)
        {
            value += Classes.Frequencies[animalClass] * integral.LogMisses(position++);
        }

        return value;
    }

    private void WriteClasses(int stratum, double logCaught, Span<double> logLikelihoods)
    {
        var position = 0;
        foreach (var pattern in Strata[stratum].Patterns)
        {
            foreach (var animals in pattern.Classes)
            {
                var value = integral.LogMisses(position++) - logCaught;
                foreach (var (cell, captures) in animals.Captures)
                {
                    value += captures * at.Logits(stratum)[cell];
                }

                logLikelihoods[animals.Class] = value;
            }
        }
    }

    private void SpreadHazards(Span<double> byClass)
    {
        for (var s = 0; s < Strata.Length && !byClass.IsEmpty; s++)
        {
            foreach (var animalClass in Strata[s].Classes)
            {
                byClass[animalClass] = hazards[s];
            }
        }
    }
}
