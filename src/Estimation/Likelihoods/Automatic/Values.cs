using System.Runtime.CompilerServices;

namespace CrWorkbench.Estimation;

/// <summary>
/// The values of a model's predictors for one class of animals. Predictors are counted from 0 in the order in which the model
/// lists them, and so are occasions.
/// </summary>
public sealed class Values
{
    // A probability stays this far below 1, so that a formula can always take the log of its complement.
    private const double LeastComplement = 1e-100;

    private readonly PredictorDesign design;
    private readonly double[] etas;
    private readonly (double Value, double Slope, double Curve, double Rounding)[] parameters;
    private readonly bool[] isKnown;
    private readonly int[] firstVariables;
    private readonly int[] firstParameters;
    private Tape? tape;

    internal Values(PredictorDesign design)
    {
        this.design = design;
        var predictors = Enumerable.Range(0, design.Rows.Length).ToArray();
        firstVariables = Array.ConvertAll(predictors, j => design.Rows.Take(j).Sum(rows => rows.Cells));
        firstParameters = Array.ConvertAll(predictors, design.FirstParameter);
        PredictorOf = [.. predictors.SelectMany(j => Enumerable.Repeat(j, design.Rows[j].Cells))];
        (etas, isKnown, WasRead) = (new double[Variables], new bool[Variables], new bool[Variables]);
        parameters = new (double, double, double, double)[Variables];
    }

    /// <summary>The number of distinct values: one for each cell of each predictor.</summary>
    internal int Variables => PredictorOf.Length;

    /// <summary>Whether each variable has been read since the last move.</summary>
    internal bool[] WasRead { get; }

    private int[] PredictorOf { get; }

    private int AnimalClass { get; set; }

    /// <summary>A predictor that is the same on every occasion.</summary>
    /// <exception cref="InputException">Its formula makes it change between occasions.</exception>
    public Number this[int predictor] => Parameter(predictor, Constant(predictor));

    /// <summary>A predictor on an occasion, for an animal that has or has not been caught before.</summary>
    public Number this[int predictor, int occasion, bool caughtBefore = false] =>
        Parameter(predictor, Variable(predictor, occasion, caughtBefore));

    /// <summary>The sum of the formula's terms, before the link, for a predictor that is the same on every occasion.</summary>
    /// <exception cref="InputException">Its formula makes it change between occasions.</exception>
    public Number Linear(int predictor) => Eta(Constant(predictor));

    /// <summary>The sum of the formula's terms, before the link, on an occasion.</summary>
    public Number Linear(int predictor, int occasion, bool caughtBefore) => Eta(Variable(predictor, occasion, caughtBefore));

    /// <summary>Takes the values of a class at a point. With a tape, they carry derivatives.</summary>
    internal Values MoveTo(int animalClass, ReadOnlySpan<double> point, Tape? recorder)
    {
        (AnimalClass, tape) = (animalClass, recorder);
        tape?.Clear();
        for (var v = 0; v < etas.Length; v++)
        {
            var j = PredictorOf[v];
            etas[v] = design.Rows[j].Offset(animalClass, v - firstVariables[j]) + Row(v).Dot(point[firstParameters[j]..]);
            (isKnown[v], WasRead[v]) = (false, false);
        }

        return this;
    }

    internal int VariableOf(int predictor, int cell) => firstVariables[predictor] + cell;

    /// <summary>A variable's row, whose columns are counted from <see cref="FirstParameterOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal SparseRow Row(int variable) =>
        design.Rows[PredictorOf[variable]].Row(AnimalClass, variable - firstVariables[PredictorOf[variable]]);

    /// <summary>The parameters that a class's values depend on.</summary>
    internal int[] Reach(int animalClass)
    {
        AnimalClass = animalClass;
        var reach = new HashSet<int>();
        for (var v = 0; v < Variables; v++)
        {
            foreach (var column in Row(v).Columns)
            {
                reach.Add(FirstParameterOf(v) + column);
            }
        }

        return [.. reach];
    }

    internal int FirstParameterOf(int variable) => firstParameters[PredictorOf[variable]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Variable(int predictor, int occasion, bool caughtBefore) =>
        VariableOf(predictor, design.Rows[predictor].Layout.CellOf(occasion, caughtBefore));

    private int Constant(int predictor)
    {
        if (design.Rows[predictor].Cells == 1)
        {
            return firstVariables[predictor];
        }

        var varying = design.Matrix(predictor).Variables.FirstOrDefault(variable => variable.Scope != CovariateScope.Individual);
        var name = design.Predictors[predictor].Name;
        throw new InputException(
            $"'{varying?.Name ?? "behaviour"}' changes between occasions, but this model has one {name} "
            + "for each animal over the whole survey. Leave that term out, or use a model of capture histories or of times.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Number Eta(int variable)
    {
        WasRead[variable] = true;
        return tape is null ? etas[variable] : tape.Variable(variable, etas[variable]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Number Parameter(int predictor, int variable)
    {
        if (!isKnown[variable])
        {
            FindParameter(design.Predictors[predictor].Link, variable);
        }

        WasRead[variable] = true;
        ref var found = ref parameters[variable];
        return new Number(found.Value, found.Slope, found.Curve, variable, tape) { Rounding = found.Rounding };
    }

    private void FindParameter(Link link, int variable)
    {
        var (value, slope, curve) = Links.Inverse(link, etas[variable]);
        var isNearOne = Links.IsProbability(link) && value > 0.99;
        var rounding = isNearOne ? 1 - value - Math.Max(Links.Complement(link, etas[variable]), LeastComplement) : 0;
        parameters[variable] = (value, slope, curve, rounding);
        isKnown[variable] = true;
    }
}
