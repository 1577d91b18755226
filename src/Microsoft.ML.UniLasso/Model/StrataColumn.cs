namespace Microsoft.ML.UniLasso.Model;

/// <summary>The strata that a survival model was fitted on: enough to look a new row's stratum up.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="ValueType">The type of its values.</param>
/// <param name="Values">Each stratum's value as invariant text; for a key, its number from 1.</param>
/// <param name="Names">What a user calls each stratum: the same, but for a key its key value.</param>
/// <param name="KeyCount">The number of values that a key can take; 0 for any other column.</param>
internal sealed record StrataColumn(string Name, TypeCode ValueType, string[] Values, string[] Names, int KeyCount);
