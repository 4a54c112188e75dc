<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="riskxlTab" label="riskxl">
        <group id="riskxlWorkbook" label="This workbook">
          <button id="riskxlSolve" label="Solve" size="large" imageMso="MacroPlay"
                  onAction="RiskxlRibbon.RiskxlOnSolve" screentip="Solve"
                  supertip="Find which risk measures to buy, and add the result sheets."/>
          <button id="riskxlCheck" label="Check" size="large" imageMso="ErrorChecking"
                  onAction="RiskxlRibbon.RiskxlOnCheck" screentip="Check"
                  supertip="List what is wrong or doubtful in the input, without solving."/>
          <button id="riskxlReport" label="Report" size="large" imageMso="FilePrintPreview"
                  onAction="RiskxlRibbon.RiskxlOnReport" screentip="Report"
                  supertip="Solve, and save the answer as one page to send or to print."/>
        </group>
        <group id="riskxlStart" label="Start">
          <button id="riskxlNew" label="New project" size="large" imageMso="FileNew"
                  onAction="RiskxlRibbon.RiskxlOnNew" screentip="New project"
                  supertip="Make a blank workbook to fill in."/>
          <button id="riskxlExample" label="Example" size="large" imageMso="ChartInsert"
                  onAction="RiskxlRibbon.RiskxlOnExample" screentip="Example"
                  supertip="Make a workbook with an invented project, ready to solve."/>
          <button id="riskxlImport" label="Import" size="large" imageMso="FileOpen"
                  onAction="RiskxlRibbon.RiskxlOnImport" screentip="Import"
                  supertip="Make a workbook from a schedule of MS Project, Primavera or another planning program, with the risks of a register or of last month's workbook."/>
          <button id="riskxlHelp" label="Help" size="large" imageMso="Help"
                  onAction="RiskxlRibbon.RiskxlOnHelp" screentip="Help"
                  supertip="The steps, the worksheet functions, and what to do if something fails."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
