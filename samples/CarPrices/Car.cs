using Microsoft.ML.Data;

namespace CarPrices;

/// <summary>A row of cars.csv.</summary>
internal sealed class Car
{
    [LoadColumn(0)] public float Symboling { get; set; }
    [LoadColumn(1)] public float NormalizedLosses { get; set; }
    [LoadColumn(2)] public string Make { get; set; } = "";
    [LoadColumn(3)] public string FuelType { get; set; } = "";
    [LoadColumn(4)] public string Aspiration { get; set; } = "";
    [LoadColumn(5)] public string NumOfDoors { get; set; } = "";
    [LoadColumn(6)] public string BodyStyle { get; set; } = "";
    [LoadColumn(7)] public string DriveWheels { get; set; } = "";
    [LoadColumn(8)] public string EngineLocation { get; set; } = "";
    [LoadColumn(9)] public float WheelBase { get; set; }
    [LoadColumn(10)] public float Length { get; set; }
    [LoadColumn(11)] public float Width { get; set; }
    [LoadColumn(12)] public float Height { get; set; }
    [LoadColumn(13)] public float CurbWeight { get; set; }
    [LoadColumn(14)] public string EngineType { get; set; } = "";
    [LoadColumn(15)] public string NumOfCylinders { get; set; } = "";
    [LoadColumn(16)] public float EngineSize { get; set; }
    [LoadColumn(17)] public string FuelSystem { get; set; } = "";
    [LoadColumn(18)] public float Bore { get; set; }
    [LoadColumn(19)] public float Stroke { get; set; }
    [LoadColumn(20)] public float CompressionRatio { get; set; }
    [LoadColumn(21)] public float Horsepower { get; set; }
    [LoadColumn(22)] public float PeakRpm { get; set; }
    [LoadColumn(23)] public float CityMpg { get; set; }
    [LoadColumn(24)] public float HighwayMpg { get; set; }
    [LoadColumn(25)] public float Price { get; set; }
}

internal sealed class PricePrediction
{
    public float Score { get; set; }
}
