namespace Serving;

/// <summary>A model's input: a property for each column that it reads.</summary>
internal sealed class Car
{
    public required float Symboling { get; set; }
    public required float NormalizedLosses { get; set; }
    public required string Make { get; set; }
    public required string FuelType { get; set; }
    public required string Aspiration { get; set; }
    public required string NumOfDoors { get; set; }
    public required string BodyStyle { get; set; }
    public required string DriveWheels { get; set; }
    public required string EngineLocation { get; set; }
    public required float WheelBase { get; set; }
    public required float Length { get; set; }
    public required float Width { get; set; }
    public required float Height { get; set; }
    public required float CurbWeight { get; set; }
    public required string EngineType { get; set; }
    public required string NumOfCylinders { get; set; }
    public required float EngineSize { get; set; }
    public required string FuelSystem { get; set; }
    public required float Bore { get; set; }
    public required float Stroke { get; set; }
    public required float CompressionRatio { get; set; }
    public required float Horsepower { get; set; }
    public required float PeakRpm { get; set; }
    public required float CityMpg { get; set; }
    public required float HighwayMpg { get; set; }
}
