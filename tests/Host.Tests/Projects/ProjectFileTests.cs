using CrWorkbench.Host.Scripting;

namespace CrWorkbench.Host.Tests.Projects;

public class ProjectFileTests : Crw
{
    private static string Fixtures => Repository.Path("tests", "Host.Tests", "Projects", "Files");

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, Directory.GetFiles(Fixtures, "format*.crw").Length)];

    [Theory]
    [InlineData("a;Mode=Memory.crw")]
    [InlineData(" it's = x .crw")]
    [InlineData("a\"b\";c.crw")]
    public void AProjectsName_IsOnlyAName(string name)
    {
        name = OperatingSystem.IsWindows() ? name.Replace('"', '\'') : name;
        Capture(terminal => Host.Cli.CommandLine.Run(["fit", "mice", "--model", "chao", "--project", Files[name]], terminal))
            .Exits(0);
        Assert.True(ProjectFile.IsDatabase(Files[name]));
    }

    [Theory] // Each fixture was written by the release that introduced its format, and is never written again.
    [MemberData(nameof(Formats))]
    public void EveryReleasedFormat_OpensWhole(int format)
    {
        File.Copy(Path.Combine(Fixtures, $"format{format}.crw"), Project);
        Run("verify").Exits(0);
        Assert.Equal(
            format == 1 ? (5, 6, 7, 1, 3) : (7, 8, 9, 1, 3),
            (Count("datasets"), Count("versions"), Count("fits"), Count("fits WHERE stale"), Count("analyses"))
        );
        Assert.All(Run("sql", "SELECT * FROM versions", "--json").Json.EnumerateArray(), version =>
            Assert.Equal(version.Text("hash"), Verbs.Dataset(version.Text("dataset"), (int)version.Real("version")).Fingerprint)
        );
        Assert.All(Run("fits", "--json").Json.EnumerateArray(), row =>
            Assert.Equal(row.Real("estimate"), Verbs.OpenFit((long)row.Real("id")).Abundance.Estimate)
        );
        Assert.All(["1", "2", "3"], id => Assert.NotEmpty(Run("analyses", id).Exits(0).Out));
        Run("replay").Exits(0);
    }

    [Fact]
    public void Format2_KeepsDesignsSessionsAndCovariances()
    {
        File.Copy(Path.Combine(Fixtures, "format2.crw"), Project);
        var (survey, fit) = (Verbs.Dataset("reaches"), Verbs.OpenFit(8));
        Assert.Equal((SurveyKind.Removals, 4, 8), (survey.Design, survey.Sessions.Length, Count("session_abundance")));
        Verify.Close(fit.Groups[0].Abundance.Se, Math.Sqrt(fit.Covariance["N[R1]", "N[R1]"]));
        Assert.True(Verbs.OpenFit(9).Spec.Each);
    }

    [Fact]
    public void AnOlderFormatUnderNoSave_IsReadUntouched()
    {
        File.Copy(Path.Combine(Fixtures, "format1.crw"), Project);
        var before = File.ReadAllBytes(Project);
        Assert.Equal(7, Run("fits", "--json", "--no-save").Exits(0).Json.GetArrayLength());
        Assert.Equal(5, Run("sql", "SELECT design FROM datasets", "--json", "--no-save").Exits(0).Json.GetArrayLength());
        Run("replay", "--no-save").Exits(0);
        Assert.Equal(before, File.ReadAllBytes(Project));
        Assert.Empty(Directory.GetFiles(Files.Folder, "*.bak"));
    }

    [Fact]
    public void AFileThatIsNoProject_IsRefusedUntouched()
    {
        Files.Write("workbench.crw", MiceCsv);
        RefusedUntouched("not a CrWorkbench project");
    }

    [Fact]
    public void AnotherProgramsDatabase_IsRefusedUntouched()
    {
        Tamper("PRAGMA application_id = 7");
        RefusedUntouched("not a CrWorkbench project");
    }

    [Fact]
    public void ANewerFormat_IsRefusedUntouched()
    {
        Tamper("PRAGMA user_version = 99");
        RefusedUntouched("format 99");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADamagedFile_IsRefusedUntouched(bool truncated)
    {
        Run("fit", "mice", "--model", "chao").Exits(0);
        var bytes = File.ReadAllBytes(Project);
        bytes.AsSpan(bytes.Length / 2, 8192).Fill(0xAB);
        File.WriteAllBytes(Project, truncated ? bytes[..(bytes.Length / 2)] : bytes);
        RefusedUntouched("damaged");
    }

    [Fact]
    public void AChangedDigit_IsNoticed()
    {
        Tamper("UPDATE fit_result SET json = replace(json, '\"observed\":38', '\"observed\":39')");
        Run("show", "1").Refuses("damaged");
        Run("verify").Refuses("checksum");
    }

    [Fact]
    public void AMigration_ComesAfterABackup()
    {
        Run("fit", "mice", "--model", "chao").Exits(0);
        var next = new ProjectFile(
            Project,
            mayWrite: true,
            [.. Schema.Migrations, "ALTER TABLE fit ADD COLUMN extra DEFAULT 7;"]
        );
        Assert.Equal(7, next.Read(database => database.Number("SELECT extra FROM fit")));
        File.Move($"{Project}.format{Schema.Migrations.Count}.bak", Project, overwrite: true);
        Assert.Equal(1, Count("fits"));
    }

    [Fact]
    public void AMigrationThatFails_ChangesNothing()
    {
        Run("fit", "mice", "--model", "chao").Exits(0);
        var before = File.ReadAllBytes(Project);
        var next = new ProjectFile(Project, mayWrite: true, [.. Schema.Migrations, "DELETE FROM fit; SELECT nonsense FROM fit;"]);
        Assert.Throws<InputException>(() => next.Read(_ => 0));
        Assert.Equal(before, File.ReadAllBytes(Project));
    }

    private void Tamper(string sql)
    {
        Run("fit", "mice", "--model", "chao").Exits(0);
        Workbench().Project.Write(database => database.Execute(sql));
    }

    private void RefusedUntouched(string words)
    {
        var before = File.ReadAllBytes(Project);
        Run("fits").Refuses(Project, words);
        Run("import", "possums").Refuses(Project, words);
        Assert.Equal(before, File.ReadAllBytes(Project));
    }
}
