namespace CrWorkbench.Estimation;

/// <summary>What a <see cref="SemidefiniteFactor"/> does with a pivot that is not above its floor.</summary>
internal enum LowPivots
{
    /// <summary>It leaves the step flat.</summary>
    Flatten,

    /// <summary>It raises the pivot, so that the factors are those of a positive definite matrix nearby.</summary>
    Raise,

    /// <summary>It keeps a pivot that is clearly negative, and raises one that is near 0.</summary>
    KeepNegative,
}

/// <summary>
/// The factors L D L' of a symmetric matrix that may be singular, at a cost that follows its <see cref="Sparsity"/>. A step whose
/// pivot is no larger than its floor is flat: the matrix has no curvature in the direction that the step leaves.
/// </summary>
internal sealed class SemidefiniteFactor
{
    private readonly Sparsity sparsity;

    // Packed: for each step its pivot, or 0 when it is flat, and the rest of its column over the pivot.
    private readonly double[] values;

    /// <summary>
    /// Factors a matrix, stored row after row. A pivot counts as 0 when it is no larger than its column's floor.
    /// </summary>
    public SemidefiniteFactor(ReadOnlySpan<double> matrix, int size, Func<int, double> floor)
        : this(Sparsity.Of(matrix, size), matrix, floor) { }

    /// <summary>Factors a matrix that is whole, or packed in this pattern. A packed one's term of rank one is left out.</summary>
    /// <param name="sparsity">Its pattern.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="floor">For each column, the largest pivot that counts as 0.</param>
    /// <param name="low">What to do with such pivots.</param>
    public SemidefiniteFactor(
        Sparsity sparsity, ReadOnlySpan<double> matrix, Func<int, double> floor, LowPivots low = LowPivots.Flatten)
    {
        this.sparsity = sparsity;
        values = matrix.Length == Size * Size ? sparsity.Pack(matrix) : matrix.ToArray();
        for (var step = 0; step < Size; step++)
        {
            var (pivot, least) = (Column(step)[0], floor(sparsity.Order[step]));
            if (pivot < Weakest.Pivot)
            {
                Weakest = (step, pivot);
            }

            FlatSteps += pivot > least ? 0 : 1;
            if (pivot > least || (low == LowPivots.KeepNegative && pivot < -least))
            {
                Eliminate(step, pivot);
            }
            else if (low != LowPivots.Flatten)
            {
                Eliminate(step, RaisedPivot(step, least));
            }
            else
            {
                Column(step).Clear();
            }
        }
    }

    public int Size => sparsity.Size;

    /// <summary>How many pivots were at or under their floor.</summary>
    public int FlatSteps { get; }

    /// <summary>The lowest pivot as it was found.</summary>
    public (int Step, double Pivot) Weakest { get; } = (0, double.PositiveInfinity);

    /// <summary>Replaces b by a solution of A x = b, in which the flat steps play no part.</summary>
    public void Solve(Span<double> b)
    {
        var slopes = Forward(b);
        for (var step = 0; step < Size; step++)
        {
            slopes[step] = Pivot(step) > 0 ? slopes[step] / Pivot(step) : 0;
        }

        Backward(slopes, b);
    }

    /// <summary>
    /// Replaces b by the solution of (A + v v') x = b, by the formula of Sherman and Morrison. The term of rank one can make up
    /// for one negative pivot. If the sum is still not positive definite, one that is stands in for it.
    /// </summary>
    public void SolveWith(ReadOnlySpan<double> v, Span<double> b)
    {
        var (y, z) = (Forward(b), Forward(v));
        double[] pivots = [.. Enumerable.Range(0, Size).Select(step => Math.Abs(Pivot(step)))];
        var denominator = 1 + z.Select((slope, step) => slope * slope / pivots[step]).Sum();
        var covered = Enumerable.Range(0, Size).MinBy(step => z[step] * z[step] / Pivot(step));
        var signed = 1 + z.Select((slope, step) => slope * slope / (step == covered ? Pivot(step) : pivots[step])).Sum();
        if (Pivot(covered) < 0 && signed is < 0.5 and not 0)
        {
            (pivots[covered], denominator) = (Pivot(covered), -Math.Abs(signed));
        }

        var along = z.Select((slope, step) => slope * y[step] / pivots[step]).Sum() / denominator;
        for (var step = 0; step < Size; step++)
        {
            y[step] = (y[step] - (along * z[step])) / pivots[step];
        }

        Backward(y, b);
    }

    /// <summary>The direction along which a step's pivot is the curvature. It is 1 in the step's own column.</summary>
    public double[] Direction(int step)
    {
        var (unit, direction) = (new double[Size], new double[Size]);
        unit[step] = 1;
        Backward(unit, direction);
        return direction;
    }

    public IEnumerable<double[]> FlatDirections() => Enumerable.Range(0, Size).Where(step => Pivot(step) == 0).Select(Direction);

    /// <summary>
    /// When the matrix is an information: the variance of a function with this gradient from the steps that are not flat, and
    /// how steeply it changes along those that are. Missing last elements of the gradient are 0.
    /// </summary>
    public (double Variance, double FlatSlope) Spread(ReadOnlySpan<double> gradient)
    {
        var (slopes, variance, flatSlope) = (Forward(gradient), 0.0, 0.0);
        for (var step = 0; step < Size; step++)
        {
            if (slopes[step] == 0)
            {
                continue;
            }

            if (Pivot(step) > 0)
            {
                variance += slopes[step] * slopes[step] / Pivot(step);
            }
            else
            {
                flatSlope = double.Hypot(flatSlope, slopes[step]);
            }
        }

        return (variance, flatSlope);
    }

    /// <summary>
    /// When the matrix is an information, the estimate with this gradient, in which missing last elements are 0. Its sources of
    /// error are the steps of the elimination, and a flat step is one without a bound.
    /// </summary>
    public Uncertain FromInformation(string name, double estimate, ReadOnlySpan<double> gradient)
    {
        var slopes = Forward(gradient);
        var (unbounded, all) = (0, 0);
        for (var step = 0; step < Size; step++)
        {
            all += slopes[step] == 0 ? 0 : 1;
            unbounded += slopes[step] == 0 || Pivot(step) > 0 ? 0 : 1;
        }

        // Sources stay in ascending order, and those without a bound are below 0.
        var (sources, weights, nextBounded) = (new int[all], new double[all], unbounded);
        for (var step = 0; step < Size; step++)
        {
            if (slopes[step] != 0)
            {
                var isBounded = Pivot(step) > 0;
                var position = isBounded ? nextBounded++ : --unbounded;
                sources[position] = isBounded ? step : -1 - step;
                weights[position] = isBounded ? slopes[step] / Math.Sqrt(Pivot(step)) : slopes[step];
            }
        }

        return new Uncertain(name, estimate, sources, weights);
    }

    /// <summary>When the matrix is a covariance, the estimate that one of its columns belongs to.</summary>
    public Uncertain FromCovariance(string name, double estimate, int column)
    {
        var (own, sources, weights) = (Array.IndexOf(sparsity.Order, column), new List<int>(), new List<double>());
        for (var step = 0; step <= own; step++)
        {
            var position = sparsity.Rows(step).AsSpan().BinarySearch(own);
            if (step == own || (position >= 0 && Column(step)[1 + position] != 0))
            {
                sources.Add(step);
                weights.Add(Math.Sqrt(Pivot(step)) * (step == own ? 1 : Column(step)[1 + position]));
            }
        }

        return new Uncertain(name, estimate, [.. sources], [.. weights]);
    }

    private Span<double> Column(int step) => sparsity.Column(values, step);

    private double Pivot(int step) => Column(step)[0];

    // The pivot's size, and enough that no later pivot is driven far below 0 by it (after Gill, Murray and Wright 1981).
    private double RaisedPivot(int step, double floor)
    {
        var (raised, rows) = (Math.Max(Math.Abs(Pivot(step)), floor), sparsity.Rows(step));
        for (var k = 0; k < rows.Length; k++)
        {
            var entry = Math.Abs(Column(step)[1 + k]);
            raised = entry > raised ? Math.Max(raised, entry * entry / Math.Max(Math.Abs(Pivot(rows[k])), entry)) : raised;
        }

        return raised;
    }

    private void Eliminate(int step, double pivot)
    {
        var rows = sparsity.Rows(step);
        var below = Column(step)[1..];
        for (var k = 0; k < rows.Length; k++)
        {
            var multiplier = below[k] / pivot;
            var target = Column(rows[k]);
            if (target.Length == rows.Length - k)
            {
                Vectors.AddScaled(-multiplier, below[k..], target);
            }
            else
            {
                target[0] -= multiplier * below[k];
                for (var later = k + 1; later < rows.Length; later++)
                {
                    target[1 + sparsity.Rows(rows[k]).AsSpan().BinarySearch(rows[later])] -= multiplier * below[later];
                }
            }

            below[k] = multiplier;
        }

        Column(step)[0] = pivot;
    }

    // By step, the solution of L y = b.
    private double[] Forward(ReadOnlySpan<double> b)
    {
        var y = new double[Size];
        for (var step = 0; step < Size; step++)
        {
            y[step] = sparsity.Order[step] < b.Length ? b[sparsity.Order[step]] : 0;
        }

        for (var step = 0; step < Size; step++)
        {
            if (y[step] == 0)
            {
                continue;
            }

            var rows = sparsity.Rows(step);
            var multipliers = Column(step)[1..];
            if (rows.Length == Size - step - 1)
            {
                Vectors.AddScaled(-y[step], multipliers, y.AsSpan(step + 1));
                continue;
            }

            for (var k = 0; k < rows.Length; k++)
            {
                y[rows[k]] -= y[step] * multipliers[k];
            }
        }

        return y;
    }

    // Solves L' x = y, for y by step, which is overwritten.
    private void Backward(double[] y, Span<double> x)
    {
        for (var step = Size - 1; step >= 0; step--)
        {
            var rows = sparsity.Rows(step);
            var multipliers = Column(step)[1..];
            for (var k = 0; k < rows.Length; k++)
            {
                y[step] -= multipliers[k] * y[rows[k]];
            }

            x[sparsity.Order[step]] = y[step];
        }
    }
}
