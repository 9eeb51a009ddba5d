namespace CrWorkbench.Estimation.Tests;

public class DesignMatrixTests
{
    private static CaptureDesign Design(Survey survey, string formula) => CaptureDesign.Build(survey, new ModelSpec(formula));

    [Theory]
    [InlineData("~ age * sex", "intercept age[y] sex age[y]:sex")]
    [InlineData("~ 0 + age", "age[a] age[y]")]
    [InlineData("~ age:weight", "intercept age[a]:weight age[y]:weight")]
    [InlineData("~ trend + behaviour:sex + factor(sex)", "intercept trend factor(sex)[1] behaviour:sex")]
    public void Columns_FollowTheContrastsOfR(string formula, string names) =>
        Assert.Equal(
            names,
            string.Join(' ', DesignMatrix.Build(Formula.Parse(formula), Surveys.Mice()).Contrasts().Select(c => c.Name))
        );

    [Fact]
    public void ScaledRows_GiveThePredictorOfTheUsersUnits()
    {
        var matrix = DesignMatrix.Build(
            Formula.Parse("~ weight * trend + weight^2 + behaviour:weight + offset(log(weight))"),
            Surveys.Mice()
        );
        double[] scaled = [0.3, -0.2, 0.5, 0.1, -0.4, 0.7];
        var b = matrix.Contrasts().ToDictionary(c => c.Name, c => Vectors.Dot(c.Weights, scaled));
        var row = new double[matrix.Columns];

        // The first mouse weighs 12; occasion 2 counted from 0 has trend 3.
        Verify.Close(Math.Log(12), matrix.Row(0, 2, caughtBefore: true, row));
        Verify.Close(
            b["intercept"]
                + (12 * b["weight"])
                + (3 * b["trend"])
                + (144 * b["weight^2"])
                + (36 * b["weight:trend"])
                + (12 * b["behaviour:weight"]),
            Vectors.Dot(row, scaled),
            1e-12
        );
    }

    [Fact]
    public void AnAliasedColumn_IsDroppedWithANote()
    {
        var design = Design(Surveys.Random(1), "~ time + effort");
        Assert.Equal(5, design.Matrix.Columns);
        Assert.Contains("effort", Assert.Single(design.Matrix.Notes).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Mtb", 1)]
    [InlineData("~ sex * age", 4)]
    [InlineData("Mh", 6)]
    public void LikeAnimals_Collapse(string formula, int classes) =>
        Assert.Equal(classes, Design(Surveys.Mice(), formula).Classes.Count);

    [Theory]
    [InlineData("~ wieght", "Did you mean 'weight'?")]
    [InlineData("~ log(age)", "holds text")]
    [InlineData("~ log(sex)", "no finite value for record 1, record 3")]
    public void AColumnThatCannotServe_IsNamed(string formula, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Design(Surveys.Mice(), formula)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void MissingValues_MatterOnlyWhenUsed()
    {
        var survey = Survey.FromHistories(
            ["10", "11", "01"],
            new() { Lines = [2, 3, 4], Covariates = [Covariate.Numeric("mass", [1, double.NaN, 2])] }
        );
        Assert.Equal(1, Design(survey, "M0").Matrix.Columns);
        Assert.Contains(
            "line 3",
            Assert.Throws<InputException>(() => Design(survey, "~ mass")).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Counts_CannotServeTime() =>
        Assert.Contains(
            "only has counts",
            Assert.Throws<InputException>(() => Design(Surveys.Possums(), "Mt")).Message,
            StringComparison.Ordinal
        );
}
