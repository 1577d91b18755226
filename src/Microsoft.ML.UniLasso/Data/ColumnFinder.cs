namespace Microsoft.ML.UniLasso.Data;

/// <summary>Finds a column by name and checks its type, for trainers, evaluation and comparisons alike.</summary>
internal sealed class ColumnFinder(DataViewSchema schema)
{
    private const int MostShown = 20;

    /// <summary>Whether the schema is that of a comparison's featurizer, rather than of the user's own data.</summary>
    public bool IsFeaturized { get; init; }

    /// <param name="name">The column's name.</param>
    /// <param name="role">What it is for, such as "label".</param>
    /// <param name="option">The option or parameter that gave the name.</param>
    /// <param name="kind">The types that will do.</param>
    public DataViewSchema.Column Find(string name, string role, string option, ColumnKind kind)
    {
        if (string.IsNullOrEmpty(name) || schema.GetColumnOrNull(name) is not { } column)
        {
            string missing = IsFeaturized
                ? $"The featurizer's output has no column '{name}'."
                : $"There is no {role} column '{name}'.";
            throw Mismatch($"{missing} Add it, or set {option} to one of {ListNames()}.");
        }

        if (kind.Accepts(column.Type))
            return column;
        string found = IsFeaturized ? $"{column.Type} after the featurizer" : $"{column.Type}";
        throw Mismatch($"The {role} column '{name}' is {found}, but must be {kind.Description}. {kind.Remedy}");
    }

    /// <summary>As <see cref="Find"/>, but a null name means that no such column is wanted.</summary>
    public DataViewSchema.Column? FindOptional(string? name, string role, string option, ColumnKind kind) =>
        name is null ? null : Find(name, role, option, kind);

    private string ListNames()
    {
        string[] names = [.. schema.Where(column => !column.IsHidden).Select(column => $"'{column.Name}'")];
        return string.Join(", ", names.Take(MostShown)) + (names.Length > MostShown ? ", …" : "");
    }

    // ML.NET's own trainers throw the second type for a schema mismatch.
    private ArgumentException Mismatch(string message) =>
        IsFeaturized ? new ArgumentException(message) : new ArgumentOutOfRangeException(null, message);
}
