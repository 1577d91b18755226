namespace Microsoft.ML.UniLasso;

/// <summary>How far a comparison has come.</summary>
/// <param name="Candidate">The candidate that is being fitted; at the end, the last one.</param>
/// <param name="Completed">The fits that are done or will not be run.</param>
/// <param name="Total">The number of candidates times the number of folds.</param>
public readonly record struct ComparisonProgress(string Candidate, int Completed, int Total);
