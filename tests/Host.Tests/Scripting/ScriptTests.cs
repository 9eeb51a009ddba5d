namespace CrWorkbench.Host.Tests.Scripting;

public class ScriptTests : Crw
{
    private const string UsesRoslyn = "AppDomain.CurrentDomain.GetAssemblies().Any(a => a.FullName.Contains(\"CodeAnalysis\"))";

    [Theory]
    [InlineData("return Args.Count + 4;", 6)]
    [InlineData("Exit(Args[1].Length);", 3)]
    [InlineData("Args.Count", 0)]
    [InlineData("Fit(Sample(\"mice\"), \"huggins\", \"~ time * behaviour\")", 3)]
    public void ExitCode_IsTheScripts(string code, int expected) =>
        Run("run", Files.Write("s.csx", code), "--", "a", "--b").Exits(expected);

    [Fact]
    public void Errors_NameTheFileAndLine()
    {
        Files.Write("lib/part.csx", "void Fail()\n{\n    Sample(\"nobody\");\n}");
        Run("run", Files.Write("a.csx", "#load \"lib/part.csx\"\nFail();")).Refuses("part.csx, line 3", "no sample 'nobody'");
        Run("run", Files.Write("b.csx", "var x = 1;\nint y = \"2\";")).Refuses("b.csx, line 2");
        Run("run", Files["b.csx"], "--nosave").Refuses("after --");
    }

    [Fact]
    public void AScriptRunBefore_StartsWithoutRoslyn_UntilAnythingChanges()
    {
        Files.Write("part.csx", "var word = \"one\";");
        Files.Write("s.csx", $"#load \"part.csx\"\nword + \" \" + {UsesRoslyn}");
        string Output(params string[] flags) => Spawn(["run", "s.csx", .. flags]).Exits(0).Out.Trim();
        Assert.Equal(("one True", "one False"), (Output(), Output()));

        Files.Write("part.csx", "var word = \"two\";");
        Assert.Equal(("two True", "two False"), (Output(), Output()));

        Files.Write("home/plugins/Broken/Broken.dll", "any change to a plugin");
        Assert.Equal("two True", Output());

        File.WriteAllText(Assert.Single(Directory.GetFiles(Files["home/cache"])), "damaged");
        Assert.Equal("two True", Output());
    }

    [Fact]
    public void ACachedScript_FindsPluginsAndReferencedAssemblies()
    {
        File.Copy(typeof(Scratch).Assembly.Location, Files["Own.dll"]);
        Files.Write("s.csx", "#r \"Own.dll\"\ntypeof(CrWorkbench.Support.Scratch).Name + typeof(FisherInformation).Name");
        Assert.All([1, 2], _ => Assert.Equal("ScratchFisherInformation", Spawn("run", "s.csx").Exits(0).Out.Trim()));
    }
}
