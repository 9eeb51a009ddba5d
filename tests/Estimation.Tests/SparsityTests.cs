namespace CrWorkbench.Estimation.Tests;

public class SparsityTests
{
    private const int Sites = 70;

    // Sites that each have their own p, and share a trend. In those named, no animal is caught twice.
    private static CaptureDesign Design(params int[] withoutRecaptures)
    {
        var random = new SeededRandom(3);
        var sites = Enumerable.Range(0, 12 * Sites).Select(animal => animal % Sites).ToList();
        var histories = sites.Select((site, animal) => withoutRecaptures.Contains(site)
            ? "1".PadLeft(1 + (animal / Sites % 4), '0').PadRight(4, '0')
            : Convert.ToString(random.Next(1, 16), 2).PadLeft(4, '0'));
        var survey = Survey.FromHistories(
            histories, new() { Covariates = [Covariate.Factor("site", sites.Select(site => $"s{site:00}"))] });
        return CaptureDesign.Build(survey, new ModelSpec("~ site + trend") { By = "site" });
    }

    private static EffectsLikelihood Sparse(CaptureDesign design) => new(design, new MixtureEffects(1));

    [Fact]
    public void APackedInformation_IsTheWholeOne()
    {
        var design = Design();
        var closed = new ClosedLikelihood(Sparse(design));
        closed.Held = [new UnseenTotal(closed.AllGroups, 150)];
        foreach (var objective in new ISparseObjective[] { Sparse(design), closed })
        {
            var (sparsity, size) = (objective.Sparsity!, objective.Dimension);
            var (packed, whole) = (new double[sparsity.Length], new double[size * size]);
            objective.Evaluate(design.Start(), new double[size], packed);
            objective.Evaluate(design.Start(), new double[size], whole);
            Assert.InRange(packed.Length, size, 5 * size);
            Assert.All(whole.Zip(sparsity.Unpack(packed)), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
            Verify.Derivatives(objective, design.Start(), 1e-5);
        }
    }

    [Fact]
    public void AnAutomaticLikelihood_IsSparseToo_AndAgreesWithTheTunedOne()
    {
        var (design, spec) = (Design(), new ModelSpec("~ site + trend").With("interval", "profile"));
        var plain = Fitting.Run(new Models.PlainHuggins(), design.Survey, spec);
        var likelihood = new HistoriesLikelihood(design);
        var tuned = ConditionalFit.Result(likelihood, Newton.Maximise(likelihood, design.Start()), design.Start(), spec, new());
        Verify.Close(tuned.Abundance.Estimate, plain.Abundance.Estimate);
        Verify.Close(tuned.Abundance.Se, plain.Abundance.Se);
        Verify.Close(tuned.Abundance.Upper, plain.Abundance.Upper);

        var counts = new AutomaticLikelihood(
            new PredictorDesign(design.Survey, new ModelSpec("~ site"), [new("a", Link.Log), new("b", Link.Logit)]),
            new TwoValues());
        var (packed, whole) = (new double[counts.Sparsity!.Length], new double[counts.Dimension * counts.Dimension]);
        counts.Evaluate(counts.Start, new double[counts.Dimension], packed);
        counts.Evaluate(counts.Start, new double[counts.Dimension], whole);
        Assert.All(whole.Zip(counts.Sparsity.Unpack(packed)), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        Verify.Derivatives(counts, counts.Start.ToArray(), 1e-5);
    }

    [Theory]
    [InlineData]
    [InlineData(5, 9)]
    [InlineData(0)]
    public void ALargeMaximum_HasTheCurvatureThatEigenvaluesGive(params int[] withoutRecaptures)
    {
        var design = Design(withoutRecaptures);
        var sparse = Newton.Maximise(Sparse(design), design.Start());
        var whole = Newton.Maximise(new HistoriesLikelihood(design), design.Start());
        Assert.Equal((StopReason.Converged, withoutRecaptures.Length), (sparse.Reason, sparse.FlatDirections.Length));
        Verify.Close(whole.Value, sparse.Value, 1e-10);

        var plain = SmallCurvature.Of([.. sparse.Information], sparse.Point.Length, 1e-6);
        Assert.All(plain.Covariance.Zip(sparse.Covariance), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
        double[] siteThree = [1, 0, 0, 1];
        Verify.Close(plain.Variance(siteThree), sparse.Variance(siteThree));
        Assert.Equal(withoutRecaptures.Contains(0), double.IsNaN(sparse.Variance([1])));
    }

    [Fact]
    public void AFactor_SolvesAMatrixThatFillsIn()
    {
        const int Size = 60;
        var (random, matrix) = (new SeededRandom(1), new double[Size * Size]);
        for (var term = 0; term < 2 * Size; term++)
        {
            var v = new double[Size];
            (v[random.Next(Size)], v[term % Size]) = (random.NextDouble(), 1);
            Symmetric.AddOuter(matrix, null, 1, v);
        }

        double[] x = [.. Enumerable.Range(0, Size).Select(_ => random.NextDouble())];
        double[] b = [.. matrix.Chunk(Size).Select(row => Vectors.Dot(row, x))];
        new SemidefiniteFactor(matrix, Size, _ => 0).Solve(b);
        Assert.All(x.Zip(b), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
    }

    private sealed class TwoValues : IClassProbabilities
    {
        public Number LogProbability(int animalClass, Values at) => Number.Log(at[0] + at[1]) - (animalClass * at[0] * at[1]);

        public Number LogMissed(int animalClass, Values at) => -at[0] * at[1];
    }
}
