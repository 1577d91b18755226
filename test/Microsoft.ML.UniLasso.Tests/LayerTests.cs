using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// The layers of docs/architecture.md. Public types share one namespace, so a type belongs to the folder of its file.
/// </summary>
public sealed partial class LayerTests
{
    private const string Root = "Microsoft.ML.UniLasso";

    /// <summary>From the lowest up. A folder may use its subfolders and the folders before it.</summary>
    private static readonly string[] s_folders =
    [
        "Numerics", "Files", "Model", "Columns", "Solver", "Families", "Accuracy", "Fitting",
        "Data", "Persistence", "Trainers", "Survival", "Comparison",
    ];

    private static readonly ILookup<string, string> s_pathsByName = FindDeclarations();

    private static readonly IType[] s_types =
    [
        .. new ArchLoader().LoadAssembly(typeof(UniLassoReport).Assembly).Build().Types
            .Where(type => PathOf(type) is not null),
    ];

    public static TheoryData<string> Folders => [.. s_folders];

    public static TheoryData<string> FoldersBelowMLNet => [.. s_folders.TakeWhile(folder => folder != "Data")];

    [Fact]
    public void EveryFolderIsInALayer() => Assert.Equal(s_folders.Order(), s_types.Select(FolderOf).Distinct().Order());

    [Fact]
    public void NoTwoFoldersDeclareOneName() =>
        Assert.Empty(s_pathsByName.Where(paths => paths.Distinct().Count() > 1).Select(paths => paths.Key));

    [Fact]
    public void InternalTypesAreInTheirFoldersNamespace() => Assert.All(
        s_types.Where(type => !type.IsNested && type.Visibility != Visibility.Public),
        type => Assert.Equal($"{Root}.{PathOf(type)}", type.Namespace.FullName));

    [Theory]
    [MemberData(nameof(Folders))]
    public void AFolderUsesNoneAboveIt(string folder) =>
        Assert.Empty(Uses(folder, used => Array.IndexOf(s_folders, FolderOf(used)) > Array.IndexOf(s_folders, folder)));

    [Theory]
    [MemberData(nameof(FoldersBelowMLNet))]
    public void ALowerLayerKnowsNothingOfMLNet(string folder) => Assert.Empty(Uses(folder, IsOfMLNet));

    [Fact]
    public void TheSearchFindsTheUsesThatThereAre()
    {
        Assert.Contains("StageTwo uses PathRunner", Uses("Fitting", used => FolderOf(used) == "Solver"));
        Assert.Contains("DataReader uses IDataView", Uses("Data", IsOfMLNet));
        Assert.Contains("ModelFit uses UniLassoReport", Uses("Fitting", used => FolderOf(used) == "Model"));
    }

    private static IEnumerable<string> Uses(string folder, Func<IType, bool> isSought) =>
        (from type in s_types
         where FolderOf(type) == folder
         from dependency in type.Dependencies
         where isSought(dependency.Target)
         select $"{type.Name} uses {dependency.Target.Name}").Distinct();

    private static bool IsOfMLNet(IType type) =>
        type.FullName.StartsWith("Microsoft.ML.", StringComparison.Ordinal) && !IsOurs(type);

    private static bool IsOurs(IType type) =>
        type.FullName.StartsWith(Root, StringComparison.Ordinal) || type.Assembly?.Name.Split(',')[0] == Root;

    private static string? FolderOf(IType type) => PathOf(type)?.Split('.')[0];

    /// <summary>The folders of the type's file, joined by dots; null for a type of another library.</summary>
    private static string? PathOf(IType type) => IsOurs(type)
        ? s_pathsByName[type.FullName.Split('+', '`', '[', '&', '*')[0].Split('.')[^1]].FirstOrDefault()
        : null;

    private static ILookup<string, string> FindDeclarations()
    {
        string source = Path.Combine(Repository.Root, "src", Root);
        return (from file in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories)
                let folders = Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar)[..^1]
                where folders is [not ("obj" or "bin"), ..]
                from declaration in Declaration().Matches(File.ReadAllText(file))
                select (Name: declaration.Groups[1].Value, Path: string.Join('.', folders)))
            .ToLookup(each => each.Name, each => each.Path);
    }

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )*(\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
