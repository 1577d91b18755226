<!--
  For trimmed programs. A fit ends by loading ML.NET's own model classes, which ML.NET finds by reflection: it registers
  all loadable classes of an assembly at once, and fails if any is incomplete. The context's seed and cancellation are
  read by reflection too.
-->
<linker>
  <assembly fullname="Microsoft.ML.Core" preserve="all" />
  <assembly fullname="Microsoft.ML.Data" preserve="all" />
  <assembly fullname="Microsoft.ML.StandardTrainers" preserve="all" />
</linker>
