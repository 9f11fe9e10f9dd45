format: jb-book
root: chapters/index
parts:
  - caption: Start here
    chapters:
      - file: chapters/primer
      - file: chapters/teaching
  - caption: 1. Natural mortality
    chapters:
      - file: chapters/mortality-1997/method
      - file: chapters/mortality-1997/reproduction
      - file: chapters/mortality-1997/checks
      - file: chapters/mortality-1997/your-data
  - caption: 2. Proportions at age
    chapters:
      - file: chapters/tuna-2005/method
      - file: chapters/tuna-2005/reproduction
      - file: chapters/tuna-2005/simulation
      - file: chapters/tuna-2005/your-data
  - caption: 3. Catch at age
    chapters:
      - file: chapters/hoki-2002/method
      - file: chapters/hoki-2002/reproduction
      - file: chapters/hoki-2002/simulation
      - file: chapters/hoki-2002/your-data
  - caption: 4. Depletion indicators
    chapters:
      - file: chapters/indicators-1995/method
      - file: chapters/indicators-1995/reproduction
      - file: chapters/indicators-1995/open-questions
      - file: chapters/indicators-1995/your-data
  - caption: 5. Stock reduction
    chapters:
      - file: chapters/roughy-1995/method
      - file: chapters/roughy-1995/method-advice
      - file: chapters/roughy-1995/reproduction-fishery
      - file: chapters/roughy-1995/reproduction-stocks
      - file: chapters/roughy-1995/reproduction-surveys
      - file: chapters/roughy-1995/reproduction-catch-rates
      - file: chapters/roughy-1995/reproduction-biomass
      - file: chapters/roughy-1995/reproduction-yields
      - file: chapters/roughy-1995/reproduction-decisions
      - file: chapters/roughy-1995/your-data
  - caption: 6. More links in the chain
    chapters:
      - file: chapters/readers/your-data
      - file: chapters/growth/your-data
      - file: chapters/survey/your-data
  - caption: 7. Thirty years on
    chapters:
      - file: chapters/assessment/method
      - file: chapters/assessment/bridge
      - file: chapters/assessment/your-data
  - caption: 8. Putting it together
    chapters:
      - file: chapters/chain
      - file: chapters/closing
  - caption: What was reproduced
    chapters:
      - file: chapters/scorecard
      - file: chapters/findings
  - caption: Reference
    chapters:
      - file: chapters/reference/glossary
      - file: chapters/reference/bibliography
      - file: chapters/reference/data
      - file: chapters/reference/install
      - file: chapters/reference/files
      - file: chapters/reference/running
      - file: chapters/reference/studies
      - file: chapters/reference/export
      - file: chapters/reference/commands
      - file: chapters/reference/api
        sections:
          - file: chapters/reference/api-studies
          - file: chapters/reference/api-report
          - file: chapters/reference/api-export
          - file: chapters/reference/api-ageing
          - file: chapters/reference/api-growth
          - file: chapters/reference/api-surveys
          - file: chapters/reference/api-age-length
          - file: chapters/reference/api-catch-at-age
          - file: chapters/reference/api-mortality
          - file: chapters/reference/api-indicators
          - file: chapters/reference/api-catch-effort
          - file: chapters/reference/api-genetics
          - file: chapters/reference/api-population
          - file: chapters/reference/api-stock-reduction
          - file: chapters/reference/api-yields
          - file: chapters/reference/api-decisions
          - file: chapters/reference/api-assessment
          - file: chapters/reference/api-chain
          - file: chapters/reference/api-plots
          - file: chapters/reference/api-notebook
          - file: chapters/reference/api-ledger
