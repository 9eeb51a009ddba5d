namespace CrWorkbench.Estimation;

/// <summary>
/// Expands a formula's linear terms into columns, with R's rules for contrasts. Numbers are scaled, and centred wherever the
/// lower-order columns can absorb the shift, so that a covariate such as a year fits as well as one near zero.
/// </summary>
internal sealed class ColumnBuilder(Formula formula, Survey survey, bool standardises = true)
{
    private const int HighestPower = 6;
    private const int Numeric = -1;
    private const int OfBasis = -2;

    public List<VariableValues> Variables { get; init; } = [];

    /// <summary>Whether the formula is that of recapture, for which <c>time</c> starts on the second occasion.</summary>
    public bool IsOfRecapture { get; init; }

    public ImmutableArray<DesignColumn> Build()
    {
        var present = formula.Terms.Select(term => term.Key).ToHashSet();
        List<Product> products = [];
        if (formula.HasIntercept)
        {
            present.Add("");
            products.Add(new Product("intercept", [], false));
        }

        foreach (var term in formula.Terms)
        {
            products.AddRange(Expand(term, present, DesignMatrix.MostColumns - products.Count));
            if (term.Variables is [var only and not Polynomial] && only != Keyword.Behaviour && Variables[IndexOf(only)].IsFactor)
            {
                // Without an intercept, the first factor gets all its levels and so stands in for one.
                present.Add("");
            }
        }

        var positions = new Dictionary<string, int>();
        foreach (var (position, product) in products.Index())
        {
            positions.TryAdd(Key(product.Atoms, product.AfterCapture), position);
        }

        return [.. products.Select((product, position) => Standardise(product, position, positions))];
    }

    public int IndexOf(Expression expression)
    {
        var index = Variables.FindIndex(variable => variable.Expression.Is(expression));
        if (index < 0)
        {
            Variables.Add(VariableValues.Of(expression, survey));
        }

        return index < 0 ? Variables.Count - 1 : index;
    }

    private List<Product> Expand(Term term, HashSet<string> present, int room)
    {
        List<Product> products = [new("", [], term.Variables.Contains(Keyword.Behaviour))];
        foreach (var variable in term.Variables)
        {
            var choices = Choices(variable, present.Contains(term.Without(variable).Key));
            if ((long)products.Count * choices.Count > room)
            {
                throw new InputException(
                    $"The term '{term}' takes the model past {DesignMatrix.MostColumns} coefficients, which is the limit. "
                        + "Check that a column of numbers or tags is not being read as a factor, or use fewer interactions."
                );
            }

            products =
            [
                .. products.SelectMany(product =>
                    choices.Select(choice =>
                        product with
                        {
                            Name = product.Name.Length == 0 ? choice.Name : $"{product.Name}:{choice.Name}",
                            Atoms = [.. product.Atoms, .. choice.Atoms],
                        }
                    )
                ),
            ];
        }

        return products;
    }

    private List<Choice> Choices(Expression variable, bool contrasts)
    {
        if (variable == Keyword.Behaviour)
        {
            return [new(variable.Text, [])];
        }

        if (variable is Polynomial polynomial)
        {
            return Degrees(polynomial);
        }

        var bare = variable is FunctionCall { Function: "I" } call ? call.Argument : variable;
        if (
            bare is Arithmetic { Operator: '^', Right: Constant { Value: >= 2 and <= HighestPower and var power } } raised
            && double.IsInteger(power)
            && IndexOf(raised.Left) is var root
            && !Variables[root].IsFactor
        )
        {
            return [new(variable.Text, [.. Enumerable.Repeat(new Atom(root, Numeric), (int)power)])];
        }

        var index = IndexOf(variable);
        var values = Variables[index];
        if (!values.IsFactor)
        {
            return [new(values.Name, [new Atom(index, Numeric)])];
        }

        // A factor with one level keeps its column, which is then reported as aliased.
        var unused = IsOfRecapture && variable == Keyword.Time ? 1 : 0;
        return
        [
            .. values
                .Levels.Select((level, position) => new Choice($"{values.Name}[{level}]", [new Atom(index, position)]))
                .Skip(unused + (contrasts && values.Levels.Length > 1 ? 1 : 0)),
        ];
    }

    // All degrees are functions of one variable, so that a curve or a prediction moves them together.
    private List<Choice> Degrees(Polynomial polynomial)
    {
        var index = IndexOf(VariableValues.Numbers(polynomial.Argument, survey).Expression);
        var basis = new OrthogonalBasis(Variables[index], polynomial.Degree, survey);
        var size = standardises ? 1 / Math.Sqrt(basis.Count) : 1;
        Atom Of(int degree) => new(index, OfBasis - degree) { Function = x => basis.Value(degree, x) / size, Size = size };
        var degrees = Enumerable.Range(1, polynomial.Degree);
        return [.. degrees.Select(degree => new Choice($"{polynomial.Text}[{degree}]", [Of(degree)]))];
    }

    private DesignColumn Standardise(Product product, int position, Dictionary<string, int> positions)
    {
        bool IsScaled(Atom atom) => standardises && atom.Level == Numeric && !Variables[atom.Variable].IsIndicator;
        var scaled = product.Atoms.Where(IsScaled).ToList();

        // Multiply out the product of (x - mean): it can be used if every piece of the sum is a column too.
        List<Part> sum = [new([.. product.Atoms.Where(atom => !IsScaled(atom))], 1)];
        foreach (var atom in scaled.Take(HighestPower))
        {
            var mean = Variables[atom.Variable].Mean;
            Part[] Split(Part part) => [new([.. part.Atoms, atom], part.Multiplier), new(part.Atoms, -mean * part.Multiplier)];
            sum = [.. sum.SelectMany(Split)];
        }

        var centred =
            scaled.Count is > 0 and <= HighestPower
            && scaled.TrueForAll(atom => Variables[atom.Variable].Sd > 0)
            && sum.TrueForAll(part => positions.ContainsKey(Key(part.Atoms, product.AfterCapture)));
        double Scale(VariableValues x) =>
            centred ? x.Sd
            : double.Hypot(x.Mean, x.Sd) is > 0 and var size ? size
            : 1;

        ColumnPiece Piece(Atom atom)
        {
            if (atom.Function is { } function)
            {
                return new(atom.Variable, $"{atom.Variable}p{atom.Level}", function);
            }

            var (centre, scale) = IsScaled(atom)
                ? (centred ? Variables[atom.Variable].Mean : 0, Scale(Variables[atom.Variable]))
                : (0, 1);
            return atom.Level == Numeric
                ? new(atom.Variable, $"{atom.Variable}{(centre == 0 && !centred ? "s" : "c")}", x => (x - centre) / scale)
                : new(atom.Variable, $"{atom.Variable}={atom.Level}", x => x == atom.Level ? 1 : 0);
        }

        var divisor =
            product.Atoms.Aggregate(1.0, (all, atom) => all * (IsScaled(atom) ? Scale(Variables[atom.Variable]) : atom.Size));
        CoefficientShare InUserUnits(Part part) =>
            new(positions[Key(part.Atoms, product.AfterCapture)], part.Multiplier / divisor);
        return new DesignColumn(product.Name, [.. product.Atoms.Select(Piece)], product.AfterCapture)
        {
            InUserUnits = centred ? [.. sum.Select(InUserUnits)] : [new(position, 1 / divisor)],
        };
    }

    private static string Key(Atom[] atoms, bool afterCapture) =>
        string.Join(',', atoms.Select(atom => $"{atom.Variable}={atom.Level}").Order(StringComparer.Ordinal))
        + (afterCapture ? "b" : "");

    /// <summary>A factor's level, a number, or a polynomial whose degree is counted down from <see cref="OfBasis"/>.</summary>
    private sealed record Atom(int Variable, int Level)
    {
        /// <summary>The polynomial, divided by <see cref="Size"/>.</summary>
        public Func<double, double>? Function { get; init; }

        public double Size { get; init; } = 1;
    }

    private sealed record Part(Atom[] Atoms, double Multiplier);

    private sealed record Choice(string Name, Atom[] Atoms);

    private sealed record Product(string Name, Atom[] Atoms, bool AfterCapture);
}
