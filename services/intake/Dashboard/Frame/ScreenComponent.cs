using Hhc.Services.Intake.Districts;
using Hhc.Views.Week;
using Microsoft.AspNetCore.Components;

namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>A part of the dashboard. For the product's own pages only.</summary>
public abstract class ScreenComponent : WeekComponent
{
    [CascadingParameter]
    internal Screen Screen { get; set; } = null!;

    /// <summary>Only on a district's pages, as is the week.</summary>
    internal DistrictView District => Screen.District!;

    internal Links Links => new(District.Id);
}
