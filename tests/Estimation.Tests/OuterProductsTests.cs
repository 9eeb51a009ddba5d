namespace CrWorkbench.Estimation.Tests;

public class OuterProductsTests
{
    [Theory] // Sizes that leave blocks part empty, and more terms than wait at once.
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(5, 130)]
    [InlineData(11, 300)]
    public void TermsInBlocks_AddUpAsOneByOne(int size, int terms)
    {
        var random = new SeededRandom(size);
        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.4)];
        var (weights, rows, single) = (Numbers(terms), Numbers((size - 1) * terms), Numbers(size));
        var (blocked, plain, products) = (new double[size * size], new double[size * size], new OuterProducts());
        products.Begin(blocked, size);
        products.Add(-2, single);
        products.AddColumns(weights, rows, size - 1, terms);
        products.Flush();
        Vectors.Mirror(blocked, size);

        Symmetric.AddOuter(plain, null, -2, single);
        for (var k = 0; k < terms; k++)
        {
            Symmetric.AddOuter(plain, null, weights[k], [.. rows.Where((_, at) => at % terms == k), 0]);
        }

        Assert.All(plain.Zip(blocked), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }
}
