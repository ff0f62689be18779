// Package saturation measures saturation flow (fluxo de saturação) and lost times from
// stop-line surveys, estimates it from published models, and fits local models.
//
// Equation numbers are those of Ferreira (2016), Análise de modelos simplificados para
// determinação do fluxo de saturação em interseções semaforizadas da cidade de Toledo-PR,
// UTFPR. Flows are in passenger-car units (PCU) per hour of green, for one lane.
package saturation

const secondsPerHour = 3600.0
