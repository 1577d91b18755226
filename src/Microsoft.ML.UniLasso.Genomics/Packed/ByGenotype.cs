using System.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>A number for each genotype, such as a sum over its samples. They are in the order of their codes.</summary>
internal readonly record struct ByGenotype(double TwoCopies, double Missing, double OneCopy, double NoCopies)
{
    public const int Count = 4;

    public double Total => TwoCopies + Missing + OneCopy + NoCopies;

    public double this[int code] => code switch { 0 => TwoCopies, 1 => Missing, 2 => OneCopy, _ => NoCopies };

    public static ByGenotype operator *(ByGenotype a, ByGenotype b) =>
        new(a.TwoCopies * b.TwoCopies, a.Missing * b.Missing, a.OneCopy * b.OneCopy, a.NoCopies * b.NoCopies);

    public static ByGenotype operator *(ByGenotype a, double b) =>
        new(a.TwoCopies * b, a.Missing * b, a.OneCopy * b, a.NoCopies * b);

    public static ByGenotype operator +(ByGenotype a, double b) =>
        new(a.TwoCopies + b, a.Missing + b, a.OneCopy + b, a.NoCopies + b);

    public static ByGenotype operator -(ByGenotype a, double b) => a + -b;

    /// <summary>The copies that each genotype stands for, where a missing one stands for the mean.</summary>
    public static ByGenotype Dosages(float mean) => new(2, mean, 1, 0);

    public double Dot(ByGenotype other) => (this * other).Total;

    public ByGenotype Map(double argument, Func<double, double, double> map) =>
        new(map(TwoCopies, argument), map(Missing, argument), map(OneCopy, argument), map(NoCopies, argument));

    public Vector4 ToTable() => new((float)TwoCopies, (float)Missing, (float)OneCopy, (float)NoCopies);
}
