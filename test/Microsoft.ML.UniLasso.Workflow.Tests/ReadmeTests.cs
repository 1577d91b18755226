using System.Text.RegularExpressions;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The README's C# is compiled and run here, and the manual's links lead somewhere.</summary>
public partial class ReadmeTests
{
    [Fact]
    public void TheExamplesRun()
    {
        var ml = new MLContext(seed: 1);
        IDataView data = ml.Data.LoadFromTextFile("data/diabetes.csv", new TextLoader.Options
        {
            Columns = [new("Features", DataKind.Single, 0, 9), new("Label", DataKind.Single, 10)],
            Separators = [','],
            HasHeader = true,
        });

        var model = ml.Regression.Trainers.UniLasso().Fit(data);    // chooses λ by cross-validation
        Console.WriteLine(model.GetUniLassoReport());               // each coefficient beside its feature's own slope
        ml.Model.Save(model, data.Schema, "model.zip");

        var leaderboard = ml.Regression.CompareTrainers(data);
        Console.WriteLine(leaderboard);
        ml.Model.Save(leaderboard.Sparsest!.Refit(), data.Schema, "sparsest.zip");

        Assert.Contains(model.GetUniLassoReport().Coefficients, coefficient => coefficient.Name == "bmi");
        foreach (string saved in (string[])["model.zip", "sparsest.zip"])
            Assert.InRange(ml.Regression.Evaluate(ml.Model.Load(saved, out _).Transform(data)).RSquared, 0.45, 0.52);
    }

    [Fact]
    public void TheyAreTheExamplesOfTheReadme()
    {
        string here = Unindented(File.ReadAllText(Path.Combine(Repository.Root, "test", "Microsoft.ML.UniLasso.Workflow.Tests", "ReadmeTests.cs")));
        MatchCollection examples = Example().Matches(Unindented(File.ReadAllText(Path.Combine(Repository.Root, "README.md"))));
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(example.Groups["code"].Value, here, StringComparison.Ordinal));

        static string Unindented(string text) => string.Join('\n', text.Split('\n').Select(line => line.Trim()));
    }

    [Fact]
    public void EveryLinkInTheManualHasItsTarget()
    {
        string[] pages = [Path.Combine(Repository.Root, "README.md"), .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")];
        string[] targets = [.. pages.SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, link) => Path.GetFullPath(link.Groups["path"].Value, Path.GetDirectoryName(page)!))];
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
        Assert.Empty(pages.Skip(1).Except(targets));
    }

    [GeneratedRegex(@"```csharp\n(using .*\n)*\n?(?<code>[^`]+)```")]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?<path>[^:)#]+)[)#]")]
    private static partial Regex Link();
}
